import { RawController } from "../generated/geodpc.js";
import { send } from "./bridge/call.js";
import { decode } from "./bridge/decode.js";
import { heap } from "./bridge/runtime.js";
import { GeodpcError } from "./error.js";
import { describe } from "./settings.js";
import type { Signal, Vector } from "./types/data.js";
import type { Behavior, ControllerOptions, Plan, Reference } from "./types/generated.js";

let doubles: Float64Array = new Float64Array(0);

function view(): Float64Array {
  if (doubles.length === 0) doubles = new Float64Array(heap());
  return doubles;
}

function refuse(name: string, sample: unknown, channels: number): never {
  const expected = `expected ${channels === 1 ? "a number or " : ""}an array of ${channels}`;
  const code = Array.isArray(sample) || ArrayBuffer.isView(sample) ? "invalid-shape" : "invalid-type";
  throw new GeodpcError(code, `${name} is ${describe(sample)}; ${expected}`, name);
}

/** Copies a sample into wasm memory, where Rust checks its values. */
function write(to: Float64Array, at: number, channels: number, sample: number | Vector, name: string): void {
  if (typeof sample === "object" && sample !== null && sample.length === channels) {
    for (let i = 0; i < channels; i++) {
      const value = sample[i];
      if (typeof value !== "number") {
        throw new GeodpcError("invalid-type", `${name}[${i}] is ${describe(value)}; expected a number`, name);
      }
      to[at + i] = value;
    }
  } else if (typeof sample === "number" && channels === 1) to[at] = sample;
  else refuse(name, sample, channels);
}

/** A receding-horizon controller. There is nothing to free. */
export class Controller {
  readonly #raw: RawController;
  readonly #inputs: number;
  readonly #outputs: number;
  /** The index in wasm memory of the sample going in, which the next input follows. */
  readonly #port: number;
  // The collector cannot see wasm memory. An untouched buffer of the same size tells it what we hold.
  // biome-ignore lint/correctness/noUnusedPrivateClassMembers: held for its size alone
  readonly #ballast: ArrayBuffer;

  constructor(behavior: Behavior, options: ControllerOptions = {}) {
    this.#raw = send([behavior, options], (bytes) => new RawController(bytes));
    [this.#inputs, this.#outputs] = this.#call<[number, number]>("channels");
    this.#port = this.#raw.port();
    this.#ballast = new ArrayBuffer(
      6 *
        Float64Array.BYTES_PER_ELEMENT *
        ((this.#inputs + this.#outputs) * (behavior.past + behavior.horizon)) ** 2,
    );
  }

  /** Starts from the last `past` samples, and returns the first input. */
  reset(uPast: Signal, yPast: Signal): number[] {
    return this.#call("reset", uPast, yPast);
  }

  /** Takes the input just applied and the output just measured, and returns the next input. */
  step(u: number | Vector, y: number | Vector): number[] {
    const memory = view();
    write(memory, this.#port, this.#inputs, u, "u");
    write(memory, this.#port + this.#inputs, this.#outputs, y, "y");
    if (!this.#raw.step()) this.#call("explain");
    return this.#input();
  }

  /** Changes the reference. `plan()` and the next `step` follow it. */
  setReference(reference: Reference): void {
    this.#call("setReference", reference);
  }

  /** The whole plan for the current window. */
  plan(): Plan {
    return this.#call("plan");
  }

  #call<T>(name: string, ...values: unknown[]): T {
    return decode(send(values, (bytes) => this.#raw.call(name, bytes))) as T;
  }

  #input(): number[] {
    const memory = view();
    const at = this.#port + this.#inputs + this.#outputs;
    const input: number[] = [];
    for (let i = 0; i < this.#inputs; i++) input.push(memory[at + i] as number);
    return input;
  }
}
