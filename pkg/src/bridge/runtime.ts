import load, { __wbg_reset_state, currentMemory } from "../../generated/geodpc.js";
import { GeodpcError } from "../error.js";

/** Where the WebAssembly module comes from, for hosts that cannot find it themselves. */
export type WasmSource = string | URL | Response | BufferSource | WebAssembly.Module;

let loading: Promise<void> | undefined;
let loaded: boolean = false;
let view: Float64Array = new Float64Array(0);

/** Loads the module once. A failed attempt can be repeated. */
export function start(source: () => WasmSource | Promise<WasmSource>): Promise<void> {
  loading ??= (async (): Promise<void> => {
    await load({ module_or_path: await source() });
    loaded = true;
  })().catch((cause: unknown): never => {
    loading = undefined;
    throw new GeodpcError("not-ready", `init could not load the WebAssembly module: ${String(cause)}`);
  });
  return loading;
}

export function checkLoaded(): void {
  if (!loaded) throw new GeodpcError("not-ready", "geodpc is not loaded yet: await init() first");
}

/** The module's memory. The view empties whenever the memory grows. */
export function doubles(): Float64Array {
  if (view.length === 0) view = new Float64Array((currentMemory() as WebAssembly.Memory).buffer);
  return view;
}

/** Starts the module afresh, with empty memory. */
export function replaceInstance(): void {
  __wbg_reset_state();
  view = new Float64Array(0);
}
