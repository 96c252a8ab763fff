// Every formatter, linter and type check, with warnings as errors.
import { wasmBuild } from "./cargo.js";
import { setUpLinters, setUpRust } from "./setup.js";
import { run, runPackage } from "./shell.js";

setUpRust();
setUpLinters();
// The type checker reads the generated bindings.
run(process.execPath, ["scripts/build.js", "wasm"]);

const strict = ["--", "--deny", "warnings"];
run("cargo", ["fmt", "--all", "--check"]);
run("cargo", ["clippy", "--workspace", "--all-targets", ...strict]);
run("cargo", ["clippy", ...wasmBuild, "--lib", "--test", "numeric", ...strict]);
run("cargo", ["doc", "--no-deps", "--lib", "--features", "host"], {
  env: { ...process.env, RUSTDOCFLAGS: "--deny warnings" },
});
runPackage("@biomejs/biome/bin/biome", ["check", "--error-on-warnings"]);
runPackage("typescript/bin/tsc", []);
