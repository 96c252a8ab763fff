// Builds the parts named on the command line, or all of them.
import { setUpPackages } from "./setup.js";
import { stop } from "./shell.js";

// The parts import packages that may not be installed yet.
const parts = {
  wasm: async () => (await import("./build-wasm.js")).buildWasm(),
  package: async () => (await import("./build-package.js")).buildPackage(),
  page: async () => (await import("./build-page.js")).buildPage(),
  notices: async () => (await import("./build-notices.js")).buildNotices(),
};

const chosen = process.argv.slice(2);
const unknown = chosen.find((name) => !Object.hasOwn(parts, name));
if (unknown) stop(`${unknown} is not a part; expected ${Object.keys(parts).join(", ")}`);

setUpPackages();
for (const [name, build] of Object.entries(parts)) {
  if (chosen.length === 0 || chosen.includes(name)) await build();
}
