import assert from "node:assert/strict";
import { test } from "node:test";
import { init, presets, runExperiment } from "geodpc";
import { costs, result, resultOf, usePage } from "./support.js";

await init();
const open = usePage();

test("the first view opens on the starter module alone, and the whole one takes over unnoticed", async (t) => {
  const fetched = new Set();
  const prepare = (page) =>
    page.context().on("request", (request) => {
      if (request.url().endsWith(".wasm"))
        fetched.add(/starter-\w+\.wasm$/.test(request.url()) ? "starter" : "whole");
    });
  const page = await open(t, "", { prepare });
  const expected = (name) => costs(runExperiment(presets[name]));
  await page.waitForFunction(() => window.results.at(-1)?.result.runs.length === 4);
  assert.deepEqual(costs(await result(page)), expected("double-integrator-0.1"));
  await page.waitForLoadState("networkidle");
  assert.deepEqual([...fetched], ["starter"]);

  const shown = await resultOf(page, () => page.getByLabel("Preset").selectOption("thermal"));
  assert.deepEqual(costs(shown), expected("thermal"));
  assert.deepEqual([...fetched], ["starter", "whole"]);
  assert.deepEqual(await page.evaluate(() => window.failures), []);
});
