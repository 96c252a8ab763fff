import * as raw from "../../generated/geodpc.js";
import { type ErrorCode, GeodpcError } from "../error.js";
import type { Progress } from "../types/data.js";
import { decode } from "./decode.js";
import { type Guess, Message } from "./encode.js";
import { withinMemory } from "./recover.js";
import { checkLoaded } from "./runtime.js";

interface Refusal {
  code: ErrorCode;
  message: string;
  argument: string | null;
}

/** Whether the crate refused this property as an unknown option. It may put the argument's name in front. */
function isRefused({ path }: Guess, { code, argument }: Refusal): boolean {
  return code === "unknown-option" && (`.${argument}` === path || argument?.replace(/^\w+/, "") === path);
}

/** Hands `values` to `receiver` as bytes, and turns a refusal into a `GeodpcError`. */
export function send<T>(values: readonly unknown[], receiver: (bytes: Uint8Array) => T): T {
  checkLoaded();
  const helpers: Guess[] = [];
  for (;;) {
    const { bytes, guesses } = new Message(values, helpers);
    try {
      return withinMemory((): T => receiver(bytes));
    } catch (thrown: unknown) {
      if (!(thrown instanceof Uint8Array)) throw thrown;
      const refusal = decode(thrown) as Refusal;
      // Only the crate knows which names are options, and it refuses the others before it starts work.
      const helper = guesses.find((guess: Guess): boolean => isRefused(guess, refusal));
      if (!helper) throw new GeodpcError(refusal.code, refusal.message, refusal.argument ?? undefined);
      helpers.push(helper);
    }
  }
}

/**
 * Makes one of the calls in src/host/calls.rs. `onRequest` answers for the user's own controllers.
 * What a callback throws stops the work, and comes out as it is.
 */
export function call<T>(
  name: string,
  values: readonly unknown[],
  onProgress?: Progress,
  onRequest?: (request: never) => Float64Array,
): T {
  const thrown: unknown[] = [];
  function progress(share: number): boolean {
    try {
      if (thrown.length === 0) onProgress?.(share);
    } catch (error: unknown) {
      thrown.push(error);
    }
    return thrown.length === 0;
  }
  function control(request: Uint8Array): Float64Array | undefined {
    try {
      return onRequest?.(decode(request) as never);
    } catch (error: unknown) {
      thrown.push(error);
      return undefined;
    }
  }
  try {
    const reply = send(
      values,
      (bytes: Uint8Array): Uint8Array => raw.call(name, bytes, { progress, control }),
    );
    if (thrown.length === 0) return decode(reply) as T;
  } catch (error: unknown) {
    thrown.push(error);
  }
  throw thrown[0];
}
