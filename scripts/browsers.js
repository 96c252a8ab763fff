import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { targetFolder } from "./cargo.js";

/** Where `npm test` puts the drivers that it has to build. */
export const driverFolder = join(targetFolder, "drivers");

/** Each program's environment variable, then its names on PATH or its usual places. */
const programs = {
  chromium: [
    "CHROMIUM",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
  ],
  chromedriver: ["CHROMEDRIVER", "chromedriver"],
  firefox: [
    "FIREFOX",
    "firefox-esr",
    "firefox",
    "/Applications/Firefox.app/Contents/MacOS/firefox",
    "C:\\Program Files\\Mozilla Firefox\\firefox.exe",
  ],
  geckodriver: ["GECKODRIVER", "geckodriver"],
};

/** The full path of a browser or driver, or `undefined`. */
export function locate(program) {
  const [variable, ...names] = programs[program];
  if (process.env[variable]) return process.env[variable];
  const folders = [...(process.env.PATH ?? "").split(delimiter), join(driverFolder, "bin")];
  const suffix = process.platform === "win32" ? ".exe" : "";
  return names
    .flatMap((name) => (isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name + suffix))))
    .find((path) => existsSync(path));
}

export function required(program) {
  const path = locate(program);
  if (!path) throw new Error(`${program} is not on PATH: run npm test, or set ${programs[program][0]}`);
  return path;
}

export const isRoot = process.getuid?.() === 0;

/** Chromium refuses to start as root with its sandbox on. The rest keep it off the network. */
export const chromiumFlags = [
  ...(isRoot ? ["--no-sandbox"] : []),
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-first-run",
];

/** WebDriver capabilities for a headless Firefox that makes no connection of its own. */
export function firefoxOptions() {
  return {
    args: ["-headless"],
    prefs: {
      "network.captive-portal-service.enabled": false,
      "network.connectivity-service.enabled": false,
      "network.dns.disablePrefetch": true,
      "dom.push.connection.enabled": false,
      "dom.max_script_run_time": 0,
    },
    // geckodriver finds Firefox by itself, also inside a snap, unless told otherwise.
    ...(process.env.FIREFOX ? { binary: process.env.FIREFOX } : {}),
  };
}
