import { copyFileSync, mkdirSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { buildTool, cargoHome, crateFolders, targetFolder, wasmBuild, wasmTarget } from "./cargo.js";
import { setUpRust } from "./setup.js";
import { root, run, runPackage } from "./shell.js";

/** Panic messages quote source paths, which would otherwise name the machine that built them. */
function anonymousPaths() {
  const rustupHome = process.env.RUSTUP_HOME ?? join(homedir(), ".rustup");
  const flags = [
    `--remap-path-prefix=${rustupHome}=rustup`,
    `--remap-path-prefix=${cargoHome}=cargo`,
    ...crateFolders().map((folder) => `--remap-path-prefix=${folder}=crates`),
  ];
  return ["--config", `target.${wasmTarget}.rustflags=${JSON.stringify(flags)}`];
}

/** Builds pkg/generated and pkg/dist/geodpc.wasm. GEODPC_QUICK=1 skips the optimiser. */
export function buildWasm() {
  const bound = "pkg/generated/geodpc_bg.wasm";
  const shipped = "pkg/dist/geodpc.wasm";

  setUpRust();
  // The tool goes first: building it makes the crate folders that `anonymousPaths` lists.
  const bindgen = buildTool("geodpc-bindgen");
  run("cargo", ["rustc", "--release", "--lib", "--crate-type", "cdylib", ...wasmBuild, ...anonymousPaths()]);
  run(bindgen, [join(targetFolder, wasmTarget, "release", "geodpc.wasm"), "pkg/generated"]);

  mkdirSync(join(root, "pkg/dist"), { recursive: true });
  if (process.env.GEODPC_QUICK === "1") copyFileSync(join(root, bound), join(root, shipped));
  else
    runPackage("binaryen/bin/wasm-opt", ["-O3", "--strip-debug", "--strip-producers", bound, "-o", shipped]);
}
