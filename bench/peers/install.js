import { existsSync } from "node:fs";
import { join } from "node:path";
import { targetFolder } from "../../scripts/cargo.js";
import { run } from "../../scripts/shell.js";

/** Installs Python packages in a folder of the build, and returns its interpreter. */
export function installPeers(...packages) {
  const folder = join(targetFolder, "peers");
  const python = join(folder, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
  if (!existsSync(python)) run("python3", ["-m", "venv", folder]);
  run(python, ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", ...packages]);
  return python;
}
