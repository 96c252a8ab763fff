import { readFile } from "node:fs/promises";
import { start, type WasmSource } from "./bridge/runtime.js";

export * from "./api.js";

/** Node's `fetch` cannot read files, so this entry reads the module itself. */
export function init(source?: WasmSource): Promise<void> {
  return start(
    async (): Promise<WasmSource> => source ?? (await readFile(new URL("./geodpc.wasm", import.meta.url))),
  );
}
