import { copyFileSync, existsSync, mkdirSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { root, run, runPackage } from "./shell.js";

export const target = "wasm32-unknown-unknown";

/** Panic messages quote source paths, which would otherwise name the machine that built them. */
function anonymousPaths() {
  const cargoHome = process.env.CARGO_HOME ?? join(homedir(), ".cargo");
  const rustupHome = process.env.RUSTUP_HOME ?? join(homedir(), ".rustup");
  const flags = [
    `--remap-path-prefix=${rustupHome}=rustup`,
    `--remap-path-prefix=${cargoHome}=cargo`,
    ...registries(cargoHome).map((folder) => `--remap-path-prefix=${folder}=crates`),
  ];
  return ["--config", `target.${target}.rustflags=${JSON.stringify(flags)}`];
}

/** Cargo names each registry's folder after its host. */
function registries(cargoHome) {
  const sources = join(cargoHome, "registry", "src");
  return existsSync(sources) ? readdirSync(sources).map((name) => join(sources, name)) : [];
}

/** Builds pkg/generated and pkg/dist/geodpc.wasm. GEODPC_QUICK=1 skips the optimiser. */
export function buildWasm() {
  const compiled = resolve(root, process.env.CARGO_TARGET_DIR ?? "target", target, "release", "geodpc.wasm");
  const bound = "pkg/generated/geodpc_bg.wasm";
  const shipped = "pkg/dist/geodpc.wasm";

  // The tool goes first: building it unpacks crates, so the registry's folder exists by the next line.
  run("cargo", ["build", "--profile", "tool", "-p", "geodpc-bindgen"]);
  run("cargo", ["build", "--release", "--lib", "--target", target, ...anonymousPaths()]);
  run("cargo", [
    "run",
    "--quiet",
    "--profile",
    "tool",
    "-p",
    "geodpc-bindgen",
    "--",
    compiled,
    "pkg/generated",
  ]);

  mkdirSync(join(root, "pkg/dist"), { recursive: true });
  if (process.env.GEODPC_QUICK === "1") copyFileSync(join(root, bound), join(root, shipped));
  else
    runPackage("binaryen/bin/wasm-opt", ["-O3", "--strip-debug", "--strip-producers", bound, "-o", shipped]);
}
