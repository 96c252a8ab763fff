import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { init, presets, runExperiment } from "geodpc";
import { root } from "../../scripts/shell.js";
import { linkTo } from "./links.js";
import { button, costs, enter, result, resultOf, saved, section, usePage } from "./support.js";

await init();
const open = usePage();
const first = presets["double-integrator-0.1"];
const robust = (options) => first.controllers.map((one) => ("rho" in one ? { ...one, ...options } : one));
const pixels = (page) =>
  page
    .locator("canvas")
    .first()
    .evaluate((canvas) => canvas.toDataURL());

test("it opens on the double integrator, charted, with the noise slider in view", async (t) => {
  for (const viewport of [
    { width: 1280, height: 720 },
    { width: 360, height: 740 },
  ]) {
    const page = await open(t, "", { viewport });
    assert.deepEqual(costs(await result(page)), costs(runExperiment(first)));
    const title = await page
      .locator("canvas")
      .first()
      .evaluate((canvas) => canvas.closest("figure").textContent);
    assert.match(title, /^Output: position.*Exact.*Algorithm 1.*DD-MPC.*Nominal.*reference.*noise/);
    const { y, height } = await page.getByRole("slider", { name: /noise/i }).boundingBox();
    assert.ok(y + height <= viewport.height, `the slider ends at ${y + height}`);
  }
});

test("every preset gives the bits that Node gives", async (t) => {
  const page = await open(t);
  await result(page);
  for (const name of Object.keys(presets).reverse()) {
    const shown = await resultOf(page, () => page.getByLabel("Preset").selectOption(name));
    const trajectories = ({ runs }) => runs.map(({ u, y }) => [u, y]);
    assert.deepEqual(trajectories(shown), trajectories(runExperiment(presets[name])), name);
  }
});

test("each number box sets its own setting", async (t) => {
  const page = await open(t);
  await result(page);
  const edits = [
    ["σ value", 0.05, { noise: 0.05 }],
    ["ρ value", 0.5, { controllers: robust({ rho: 0.5 }) }],
    ["γ value", 2, { controllers: robust({ rho: 0.5, gamma: 2, stepSize: undefined }) }],
    ["Past window value", 6, { identify: { ...first.identify, past: 6 } }],
    ["Horizon value", 15, { identify: { ...first.identify, past: 6, horizon: 15 } }],
    ["Data length value", 200, { data: { samples: 200 } }],
    ["Seed", 7, { seed: 7 }],
  ];
  let expected = first;
  for (const [label, value, change] of edits) {
    expected = { ...expected, ...change };
    const shown = await resultOf(page, () => enter(page.getByLabel(label, { exact: true }), value));
    assert.deepEqual(costs(shown), costs(runExperiment(expected)), label);
  }
  await page.getByText("30°").waitFor();
  assert.notEqual((await resultOf(page, () => button(page, "New seed").click())).seed, 7);
});

test("the chart follows a slider before it is let go", async (t) => {
  const page = await open(t);
  await result(page);
  const before = await pixels(page);
  const { x, y, width, height } = await page.getByRole("slider", { name: /Radius/ }).boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + 0.8 * width, y + height / 2, { steps: 15 });
  const rho = Number(await page.getByLabel("ρ value").inputValue());
  await page.waitForFunction((value) => window.results.at(-1).result.runs[0].options.rho === value, rho);
  assert.notEqual(await pixels(page), before);
});

test("a refused value is explained by its control, and the last good chart stays", async (t) => {
  const page = await open(t);
  await result(page);
  const before = await pixels(page);
  const horizon = page.locator(".field", { hasText: "Horizon" });
  await enter(page.getByLabel("Horizon value"), 60);
  await horizon
    .getByRole("alert")
    .filter({ hasText: /samples/ })
    .waitFor();
  assert.equal(await pixels(page), before);

  // More data is the cure, and takes the message away.
  await resultOf(page, () => enter(page.getByLabel("Data length value"), 400));
  assert.equal(await horizon.getByRole("alert").textContent(), "");

  await enter(page.getByLabel("ρ value"), -1);
  await page
    .locator(".field", { hasText: "Radius" })
    .getByRole("alert")
    .filter({ hasText: /^Radius ρ is/ })
    .waitFor();
  await resultOf(page, () => button(page, "Undo").click());
  assert.equal(await page.getByLabel("ρ value").inputValue(), "0.01745");
});

test("controllers can be picked, and limits hold for all of them", async (t) => {
  const page = await open(t);
  await result(page);
  await section(page, "Controllers");
  for (const name of ["DeePC", "SPC", "Model-based MPC"]) {
    await resultOf(page, () => page.getByRole("checkbox", { name, exact: true }).check());
  }
  await section(page, "Limits");
  const { runs } = await resultOf(page, () => enter(page.getByLabel("Input max"), 0.2));
  await page.getByText("Algorithm 1 cannot handle limits").waitFor();
  assert.deepEqual(
    runs.map(({ method }) => method),
    ["exact", "nominal", "ddmpc", "deepc", "spc", "mpc"],
  );
  for (const { name, u } of runs) assert.ok(Math.max(...u.flat()) <= 0.2, name);
  assert.equal(await page.getByRole("group", { name: "Scores" }).locator("tbody tr").count(), 6);
});

test("the page names the controller with the lowest cost, whichever it is", async (t) => {
  const page = await open(t);
  const [best] = (await result(page)).runs.toSorted((a, b) => a.cost - b.cost);
  await page.getByText(`${best.name} has the lowest cost`).waitFor();
});

test("a chart saves as SVG, PNG and CSV", async (t) => {
  const page = await open(t);
  const { runs } = await result(page);
  const save = (format) => saved(page, button(page, `Save as ${format}`).first());

  const svg = (await save("SVG")).buffer.toString();
  const parsed = await page.evaluate((text) => {
    const picture = new DOMParser().parseFromString(text, "image/svg+xml");
    return {
      errors: picture.querySelectorAll("parsererror").length,
      text: picture.documentElement.textContent,
    };
  }, svg);
  assert.equal(parsed.errors, 0);
  assert.match(parsed.text, /Output: position.*Exact.*step/);
  assert.doesNotMatch(svg, /var\(|NaN/);

  const png = (await save("PNG")).buffer;
  assert.deepEqual(
    [png.toString("latin1", 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)],
    ["PNG", 2160, 1215],
  );

  const [header, ...rows] = (await save("CSV")).buffer.toString().trim().split("\n");
  assert.match(header, /^step,Exact,/);
  assert.deepEqual(
    rows.map((row) => Number(row.split(",")[1])),
    runs[0].y.flat(),
  );
});

test("the snippet runs in Node and prints the page's costs", async (t) => {
  const page = await open(t);
  await result(page);
  const { runs } = await resultOf(page, () => enter(page.getByLabel("σ value"), 0.03));
  await section(page, "Save and export");
  const input = await page.locator("pre", { hasText: "runExperiment" }).textContent();
  const { stdout } = spawnSync(process.execPath, ["--input-type=module"], {
    input,
    cwd: root,
    encoding: "utf8",
  });
  assert.equal(stdout, runs.map(({ name, status, cost }) => `${name} ${status} ${cost}\n`).join(""));

  const json = JSON.parse((await saved(page, button(page, "Results as JSON"))).buffer);
  assert.deepEqual(costs(json), costs({ runs }));
  const csv = (await saved(page, button(page, "Results as CSV"))).buffer.toString().trim().split("\n");
  assert.equal(csv.length, 1 + runs.length * first.steps);
});

/** Lets a test reach the page's workers. */
function trackWorkers(page) {
  return page.addInitScript(() => {
    window.started = [];
    window.Worker = class extends Worker {
      constructor(...given) {
        super(...given);
        window.started.push(this);
      }
    };
  });
}

test("when its workers are ended from outside, the page says so and recovers", async (t) => {
  const page = await open(t, "", { prepare: trackWorkers });
  await result(page);
  await page.evaluate(() => window.started.map((worker) => worker.terminate()));
  const shown = await resultOf(page, () => enter(page.getByLabel("σ value"), 0.05));
  await page.getByText("A background worker stopped").waitFor();
  assert.deepEqual(costs(shown), costs(runExperiment({ ...first, noise: 0.05 })));
});

test("a module that cannot be fetched is reported", async (t) => {
  const prepare = (page) => page.route("**/geodpc-*.wasm", (route) => route.fulfill({ status: 404 }));
  const page = await open(t, "", { prepare });
  await page.getByRole("alert").filter({ hasText: "geodpc.wasm could not be fetched" }).first().waitFor();
  assert.equal(await page.locator("canvas").count(), 0);
});

test("Tune gives the loop that the package's own tuning gives", async (t) => {
  const experiment = { ...first, controllers: first.controllers.slice(0, 1) };
  const page = await open(t, linkTo("experiment", { experiment }));
  await result(page);
  const { runs } = await resultOf(page, () => button(page, "Tune from the data").click());
  const [expected] = runExperiment({ ...first, controllers: [{ method: "exact", tune: true }] }).runs;
  assert.deepEqual(runs[0].y, expected.y);

  const cell = page.locator(".heat-grid > button").first();
  const [, rho] = /^ρ ([^,]+),/.exec(await cell.getAttribute("aria-label"));
  assert.equal((await resultOf(page, () => cell.click())).runs[0].options.rho, Number(rho));
});
