// The package in each kind of host, with no argument to init, and the same bits from all of them.
import assert from "node:assert/strict";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import * as geodpc from "geodpc";
import { build } from "vite";
import { root } from "../../scripts/shell.js";
import { launchChromium } from "../support/chromium.js";
import { scratch } from "../support/cli.js";
import { launchFirefox } from "../support/firefox.js";
import { serveFolder } from "../support/serve.js";

/** A digest for each preset, of JSON that keeps every bit of a number. Its source is sent to the browsers. */
async function digests({ init, presets, runExperiment }) {
  await init();
  const tuned = { ...presets["double-integrator-0.1"], controllers: [{ tune: true }] };
  const fitted = { ...presets.thermal, identify: { estimator: "model" } };
  const result = {};
  for (const [name, experiment] of Object.entries({ ...presets, tuned, fitted })) {
    const bytes = new TextEncoder().encode(JSON.stringify(runExperiment(experiment)));
    result[name] = btoa(String.fromCharCode(...new Uint8Array(await crypto.subtle.digest("SHA-256", bytes))));
  }
  return result;
}

const expected = await digests(geodpc);

/** A site whose page and worker each import the package from `specifier`. */
function site(t, specifier) {
  const folder = scratch(t);
  const compute = `import * as geodpc from "${specifier}";\nconst result = (${digests})(geodpc).catch(String);\n`;
  const files = {
    "index.html": '<!doctype html><title>Test</title><script type="module" src="./main.js"></script>',
    "worker.js": `${compute}result.then(postMessage);`,
    "main.js": `${compute}
      const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
      const reply = new Promise((resolve) => { worker.onmessage = worker.onerror = (event) => resolve(event.data); });
      globalThis.results = Promise.all([result, reply]);`,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  for (const part of ["package.json", "pkg/dist"]) {
    cpSync(join(root, part), join(folder, "node_modules/geodpc", part), { recursive: true });
  }
  return folder;
}

async function checkInBoth(t, folder) {
  const server = await serveFolder(folder, "/some/path/");
  t.after(server.close);
  const chromium = await launchChromium();
  t.after(() => chromium.close());
  const firefox = await launchFirefox();
  t.after(firefox.close);
  for (const [name, page] of Object.entries({ chromium: await chromium.newPage(), firefox })) {
    await page.goto(server.url);
    const [inPage, inWorker] = await page.evaluate(() => globalThis.results);
    assert.deepEqual({ name, inPage, inWorker }, { name, inPage: expected, inWorker: expected });
  }
}

test("an unbundled page and its worker give Node's bits in Chromium and Firefox", async (t) => {
  await checkInBoth(t, site(t, "./node_modules/geodpc/pkg/dist/index.js"));
});

test("so do a Vite build and its worker", async (t) => {
  const folder = site(t, "geodpc");
  await build({ root: folder, base: "./", configFile: false, logLevel: "warn" });
  await checkInBoth(t, join(folder, "dist"));
});
