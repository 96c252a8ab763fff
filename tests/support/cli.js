import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "../../scripts/shell.js";
import { firstMatch } from "./process.js";

export const built = join(root, "pkg/dist/cli.js");

/** Runs the command line to its end. */
export function geodpc(args, options = {}) {
  return spawnSync(process.execPath, [built, ...args], { encoding: "utf8", maxBuffer: 2 ** 28, ...options });
}

/** Starts `geodpc serve` on a free port for the length of a test, and returns its address. */
export async function serve(context, script = built) {
  const server = spawn(process.execPath, [script, "serve", "--port", "0"], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  context.after(() => server.kill());
  return (await firstMatch(server, /^(http:\/\/127\.0\.0\.1:\d+\/)\n/))[1];
}

/** An empty folder outside the checkout, for the length of a test. */
export function scratch(context) {
  const folder = mkdtempSync(join(tmpdir(), "geodpc-"));
  context.after(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}
