import load from "../generated/geodpc.js";
import { type ErrorCode, GeodpcError } from "./error.js";

/** Where the WebAssembly module comes from, for hosts that cannot find it themselves. */
export type WasmSource = string | URL | Response | BufferSource | WebAssembly.Module;

let loading: Promise<void> | undefined;
let memory: WebAssembly.Memory | undefined;

/** Loads the module once. A failed attempt can be repeated. */
export function start(source: () => WasmSource | Promise<WasmSource>): Promise<void> {
  loading ??= (async (): Promise<void> => {
    memory = (await load({ module_or_path: await source() })).memory;
  })().catch((cause: unknown): never => {
    loading = undefined;
    throw new GeodpcError("not-ready", `init could not load the WebAssembly module: ${String(cause)}`);
  });
  return loading;
}

/** The module's memory. Views of it detach whenever it grows. */
export function heap(): ArrayBuffer {
  if (!memory) throw new GeodpcError("not-ready", "geodpc is not loaded yet: await init() first");
  return memory.buffer;
}

/** Rust throws this tag and a `Refusal`, as a pair. */
const REFUSAL: string = "geodpc refusal";

interface Refusal {
  code: ErrorCode;
  message: string;
  argument?: string;
}

/** Runs a call into WebAssembly, and turns a refusal into a `GeodpcError`. */
export function call<T>(action: () => T): T {
  heap();
  try {
    return action();
  } catch (thrown: unknown) {
    // Anything else is the caller's own, thrown from a progress callback.
    if (!Array.isArray(thrown) || thrown[0] !== REFUSAL) throw thrown;
    const { code, message, argument } = thrown[1] as Refusal;
    throw new GeodpcError(code, message, argument);
  }
}
