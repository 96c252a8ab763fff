import { rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { root, runPackage } from "./shell.js";

const shared = { absWorkingDir: root, bundle: true, format: "esm", target: "es2022", outdir: "pkg/dist" };

/** The command line uses the Node entry beside it, rather than a second copy of the library. */
const nodeEntryIsExternal = {
  name: "node-entry",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\.\.?\/node\.js$/ }, () => ({ path: "./node.js", external: true })),
};

/** Builds the entry points, the command line and the declarations into pkg/dist. */
export async function buildPackage() {
  await build({ ...shared, entryPoints: ["pkg/src/index.ts"], platform: "browser" });
  await build({ ...shared, entryPoints: ["pkg/src/node.ts"], platform: "browser", external: ["node:*"] });
  await build({
    ...shared,
    entryPoints: ["pkg/src/cli.ts"],
    platform: "node",
    plugins: [nodeEntryIsExternal],
  });

  rmSync(join(root, "pkg/dist/types"), { recursive: true, force: true });
  runPackage("typescript/bin/tsc", ["--project", "pkg/tsconfig.json"]);
}
