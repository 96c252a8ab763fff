// Builds the parts named on the command line (wasm, package, page), or all of them.
const parts = {
  wasm: async () => (await import("./build-wasm.js")).buildWasm(),
  package: async () => (await import("./build-package.js")).buildPackage(),
  page: async () => (await import("./build-page.js")).buildPage(),
};

const chosen = process.argv.slice(2);
for (const [name, build] of Object.entries(parts)) {
  if (chosen.length === 0 || chosen.includes(name)) await build();
}
