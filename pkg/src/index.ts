import { start, type WasmSource } from "./bridge/runtime.js";

export * from "./api.js";

/** Loads the WebAssembly module. It needs no argument, and is safe to call twice. */
export function init(source?: WasmSource): Promise<void> {
  return start((): WasmSource => source ?? new URL("./geodpc.wasm", import.meta.url));
}
