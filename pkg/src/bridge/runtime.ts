import load from "../../generated/geodpc.js";
import { GeodpcError } from "../error.js";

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
