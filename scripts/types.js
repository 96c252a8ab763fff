// Rewrites pkg/src/types/generated.ts from the crate's declarations.
import { run } from "./shell.js";

run("cargo", ["test", "--quiet", "--lib", "typescript"], {
  env: { ...process.env, GEODPC_WRITE_TYPES: "1" },
});
