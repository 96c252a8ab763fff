// Running out of memory traps, and whatever the call had allocated is lost. So the controllers are saved, and a
// new instance of the module takes over.
import { exhausted } from "../../generated/geodpc.js";
import { GeodpcError } from "../error.js";
import { lowerCeiling, Slot } from "./resident.js";
import { replaceInstance } from "./runtime.js";

/** Calls under way. A progress callback may make one inside another. */
let depth: number = 0;
let damaged: boolean = false;

/** Runs a call into the module. Running out of memory is a `GeodpcError`, after which all works as before. */
export function withinMemory<T>(action: () => T, mayRetry: boolean = true): T {
  let evicted = 0;
  depth++;
  try {
    return action();
  } catch (thrown: unknown) {
    if (!(thrown instanceof WebAssembly.RuntimeError && exhausted())) throw thrown;
    damaged = true;
  } finally {
    // An outer call is still running in the old instance.
    if (--depth === 0 && damaged) {
      damaged = false;
      evicted = Slot.evictAll();
      replaceInstance();
    }
  }
  if (evicted > 0 && mayRetry) {
    const result = withinMemory(action, false);
    lowerCeiling(evicted);
    return result;
  }
  throw new GeodpcError(
    "too-large",
    "the call ran out of memory; use fewer samples, a shorter past and horizon, or fewer steps",
  );
}

/** For a call that was made directly, to save time, and threw. */
export function recoverFrom(thrown: unknown): never {
  return withinMemory((): never => {
    throw thrown;
  }, false);
}
