import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { root, run } from "./shell.js";

export const wasmTarget = "wasm32-unknown-unknown";
/** What cargo needs to be told to build the crate as the package has it. */
export const wasmBuild = ["--target", wasmTarget, "--features", "javascript"];
export const targetFolder = resolve(root, process.env.CARGO_TARGET_DIR ?? "target");
export const cargoHome = process.env.CARGO_HOME ?? join(homedir(), ".cargo");

/** The folders where cargo has unpacked crates, one for each registry. */
export function crateFolders() {
  const sources = join(cargoHome, "registry", "src");
  return existsSync(sources) ? readdirSync(sources).map((name) => join(sources, name)) : [];
}

/** Builds one of the programs in tools/, and returns its path. */
export function buildTool(name) {
  run("cargo", ["build", "--profile", "tool", "--package", name]);
  return join(targetFolder, "tool", process.platform === "win32" ? `${name}.exe` : name);
}
