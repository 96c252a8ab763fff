/**
 * Call this before `init` in Node. Returns a function that gives the size of wasm memory in megabytes.
 * The package keeps its memory to itself, so it is caught on the way out of instantiation.
 */
export function watchMemory() {
  const { instantiate } = WebAssembly;
  let memory;
  WebAssembly.instantiate = async (...args) => {
    const result = await instantiate(...args);
    memory = (result.instance ?? result).exports.memory;
    return result;
  };
  return () => memory.buffer.byteLength / 2 ** 20;
}
