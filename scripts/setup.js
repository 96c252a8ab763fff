// Installs what a fresh clone lacks. Each step does nothing when its part is already there.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { driverFolder, isRoot, locate } from "./browsers.js";
import { wasmTarget } from "./cargo.js";
import { npmCommand, output, root, run, stop } from "./shell.js";

function readJson(path) {
  const file = join(root, path);
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : undefined;
}

export function setUpPackages() {
  const { packages } = readJson("package-lock.json");
  const current = Object.keys(packages[""].devDependencies)
    .map((name) => `node_modules/${name}`)
    .every((folder) => readJson(`${folder}/package.json`)?.version === packages[folder].version);
  // Scripts are off because `prepare` would build everything, which the caller does next.
  if (!current) run(...npmCommand("ci", "--include=dev", "--ignore-scripts"));
}

export function setUpRust() {
  const library = output("rustc", ["--print", "target-libdir", "--target", wasmTarget]);
  if (library === undefined) stop("Building geodpc needs Rust. Install it with rustup: https://rustup.rs");
  if (!existsSync(library)) run("rustup", ["target", "add", wasmTarget]);
}

export function setUpLinters() {
  if (!output("cargo", ["fmt", "--version"])) run("rustup", ["component", "add", "rustfmt"]);
  if (!output("cargo", ["clippy", "--version"])) run("rustup", ["component", "add", "clippy"]);
}

/** The one command that installs both browsers and Chromium's driver on this system. */
function browserCommand() {
  if (process.platform === "darwin") return "brew install --cask google-chrome chromedriver firefox";
  if (process.platform === "win32")
    return "winget install Google.Chrome Chromium.ChromeDriver Mozilla.Firefox";
  const system = existsSync("/etc/os-release") ? readFileSync("/etc/os-release", "utf8") : "";
  if (/^ID(_LIKE)?=.*ubuntu/m.test(system))
    return "apt-get update && apt-get install -y chromium-chromedriver firefox";
  if (/^ID(_LIKE)?=.*fedora/m.test(system)) return "dnf install -y chromium chromedriver firefox";
  if (/^ID(_LIKE)?=.*arch/m.test(system)) return "pacman -S --needed --noconfirm chromium firefox";
  return "apt-get update && apt-get install -y --no-install-recommends chromium chromium-driver firefox-esr";
}

export function setUpBrowsers() {
  const missing = ["chromium", "chromedriver", "firefox"].filter((program) => !locate(program));
  if (missing.length > 0) {
    const command = browserCommand();
    const linux = process.platform === "linux";
    if (!linux || !isRoot) {
      stop(
        `The tests need ${missing.join(", ")}. Run this, then npm test again:\n\n  ${linux ? `sudo sh -c '${command}'` : command}\n`,
      );
    }
    run("sh", ["-c", command], { env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } });
  }
  // Debian has no geckodriver, and building it needs no rights.
  if (!locate("geckodriver")) run("cargo", ["install", "geckodriver", "--debug", "--root", driverFolder]);
}
