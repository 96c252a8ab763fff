// Runs the suites named on the command line, or all of them.
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chromiumFlags, firefoxOptions, required } from "./browsers.js";
import { buildTool, targetFolder, wasmTarget } from "./cargo.js";
import { setUpBrowsers, setUpRust } from "./setup.js";
import { root, run, stop } from "./shell.js";

/** tests/numeric.rs, compiled to wasm, in each browser. */
function testInBrowsers() {
  const runner = buildTool("geodpc-test-runner");
  const drivers = {
    chromedriver: { "goog:chromeOptions": { binary: required("chromium"), args: chromiumFlags } },
    geckodriver: { "moz:firefoxOptions": firefoxOptions() },
  };
  mkdirSync(targetFolder, { recursive: true });
  for (const [driver, capabilities] of Object.entries(drivers)) {
    const settings = join(targetFolder, `${driver}.json`);
    writeFileSync(settings, JSON.stringify(capabilities));
    // The runner takes the first driver that the environment names.
    const { CHROMEDRIVER: _chrome, GECKODRIVER: _gecko, ...inherited } = process.env;
    const env = {
      ...inherited,
      [driver.toUpperCase()]: required(driver),
      WASM_BINDGEN_USE_BROWSER: "1",
      WASM_BINDGEN_TEST_WEBDRIVER_JSON: settings,
      WASM_BINDGEN_TEST_TIMEOUT: "600",
      WASM_BINDGEN_TEST_DRIVER_TIMEOUT: "120",
    };
    const config = `target.${wasmTarget}.runner=${JSON.stringify([runner])}`;
    run("cargo", ["test", "--target", wasmTarget, "--test", "numeric", "--config", config], { env });
  }
}

/** One file at a time: several start browsers, which time out when they compete for cores. */
function testBuilt() {
  run(process.execPath, ["scripts/build.js"]);
  const files = readdirSync(join(root, "tests"), { recursive: true }).filter((name) =>
    name.endsWith(".test.js"),
  );
  const paths = files.sort().map((name) => join("tests", name));
  run(process.execPath, ["--test", "--test-concurrency=1", "--test-reporter=spec", ...paths]);
}

const suites = {
  native: () => run("cargo", ["test", "--no-fail-fast"]),
  wasm: testInBrowsers,
  js: testBuilt,
};

const named = process.argv.slice(2);
const chosen = named.length > 0 ? named : Object.keys(suites);
const unknown = chosen.find((name) => !Object.hasOwn(suites, name));
if (unknown) stop(`${unknown} is not a suite; expected ${Object.keys(suites).join(", ")}`);

setUpRust();
if (chosen.some((name) => name !== "native")) setUpBrowsers();
for (const name of chosen) suites[name]();
