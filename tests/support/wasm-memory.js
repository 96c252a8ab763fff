/**
 * Call this before `init` in Node. Returns a function that gives the size of wasm memory in megabytes.
 * The package keeps its memory to itself, so it is caught on the way out of instantiation.
 */
export function watchMemory() {
  const { instantiate } = WebAssembly;
  let memory;
  WebAssembly.instantiate = async (...args) => {
    const result = await instantiate(...args);
    const { exports } = result.instance ?? result;
    // Node instantiates modules of its own.
    if (exports.rawcontroller_step) memory = exports.memory;
    return result;
  };
  return () => memory.buffer.byteLength / 2 ** 20;
}
