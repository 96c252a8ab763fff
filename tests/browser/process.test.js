// The settings and presets of process plants: dead time, step tests, coarse sensors and disturbances.
import assert from "node:assert/strict";
import { test } from "node:test";
import { analyze, init, presets, runExperiment } from "geodpc";
import { contentOf, linkTo } from "./links.js";
import { button, costs, enter, result, resultOf, saved, section, sharedLink, usePage } from "./support.js";

await init();
const open = usePage();
const lag = {
  version: 2,
  seed: 1,
  plant: { numerator: [2], denominator: [5, 1], continuous: true, sampleTime: 1, delay: 2 },
  noise: 0.02,
  data: { samples: 120, excitation: "prbs" },
  steps: 40,
  reference: { y: 1 },
};

test("each of the process settings reaches the experiment and its link", async (t) => {
  const page = await open(t, linkTo("experiment", { experiment: lag }));
  await result(page);
  await page.getByText("A model fitted to these stands behind the subspace.").waitFor();
  for (const name of ["Controllers", "Task and disturbances", "Recording and estimate"])
    await section(page, name);
  await resultOf(page, () => page.getByLabel("Excitation").selectOption("steps"));
  const typed = {
    Hold: 40,
    "Sensor step": 0.05,
    "Weight on input moves": 3,
    "Output disturbances": "10 20 0.5",
    "Output drift": "20 40 0.01",
    "Load time value": 6,
  };
  for (const [label, text] of Object.entries(typed))
    await resultOf(page, () => enter(page.getByLabel(label, { exact: true }), text));
  const expected = {
    ...lag,
    data: { samples: 120, excitation: "steps", hold: 40 },
    quantum: 0.05,
    moveWeight: 3,
    outputDisturbances: [
      { at: 10, until: 20, y: 0.5 },
      { at: 20, drift: 0.01 },
    ],
    controllers: [{ method: "exact", loadTime: 6 }],
  };
  assert.deepEqual(contentOf(await sharedLink(page)).experiment, expected);
  assert.deepEqual(costs(await result(page)), costs(runExperiment(expected)));
});

test("a controller's warnings and its unmet limit are shown by name", async (t) => {
  const limits = { u: { min: 0, max: 0.1 }, y: { min: 0.5 } };
  const experiment = { ...lag, names: { u: ["valve"], y: ["flow"] }, limits };
  const [{ warnings }] = runExperiment(experiment).runs;
  const page = await open(t, linkTo("experiment", { experiment }), { reducedMotion: "reduce" });
  assert.ok(warnings.length > 0);
  for (const warning of warnings) await page.getByText(warning).waitFor();
  await page.getByRole("link", { name: "Lab" }).click();
  await page.getByText("The lower limit on flow cannot be met.").waitFor();
});

test("a measured disturbance is drawn, and can be scheduled", async (t) => {
  const plant = { A: [[0.8]], B: [[0.4, 0.2]], C: [[1]], disturbances: 1 };
  const experiment = { ...lag, plant, names: { d: ["feed"] } };
  const page = await open(t, linkTo("experiment", { experiment }));
  await page.getByRole("figure", { name: "Measured: feed" }).waitFor();
  await section(page, "Task and disturbances");
  const shown = await resultOf(page, () => enter(page.getByLabel("Measured disturbances"), "20 2"));
  assert.deepEqual(costs(shown), costs(runExperiment({ ...experiment, disturbances: [{ at: 20, d: 2 }] })));
});

test("a process preset runs on many seeds", async (t) => {
  const experiment = presets["dead-time"];
  const page = await open(t, linkTo("seeds", { experiment, state: { study: "seeds", seeds: 1 } }));
  assert.deepEqual((await result(page))[0].costs, [runExperiment(experiment).runs[0].cost]);
});

test("a PID's gains are shown in both forms, and can be typed", async (t) => {
  const experiment = { ...lag, controllers: [{ method: "pid" }] };
  const page = await open(t, linkTo("experiment", { experiment }));
  const [{ Kc, ki }] = (await result(page)).runs[0].options.pid;
  const cells = await page.getByRole("group", { name: "PID gains" }).getByRole("cell").allTextContents();
  assert.deepEqual(
    [cells[0], cells[4]].map(Number),
    [Kc, ki].map((gain) => Number(gain.toPrecision(3))),
  );
  await section(page, "Controllers");
  const typed = await resultOf(page, () => enter(page.getByLabel("PID gain Kc"), 0.2));
  assert.equal(typed.runs[0].options.pid[0].kp, 0.2);
  const again = await resultOf(page, () => enter(page.getByLabel("PID gain Kc"), ""));
  assert.equal(again.runs[0].options.pid[0].Kc, Kc);
});

test("each run has its verdict on the true plant, the margins follow a slider, and the Laplacian loop is flagged", async (t) => {
  const page = await open(t, linkTo("experiment", { experiment: lag }), { reducedMotion: "reduce" });
  await section(page, "Is the loop safe?");
  for (const gamma of [3, 300]) {
    await resultOf(page, () => enter(page.getByLabel("γ value"), gamma));
    const { behavior, runs } = runExperiment({ ...lag, controllers: [{ gamma }] });
    const { verdict, gainMargin } = analyze(behavior, runs[0].options, { plant: lag.plant });
    const margin = `× ${Number(gainMargin.upper.toPrecision(3))}`;
    await page
      .getByRole("row", { name: "Exact" })
      .filter({ hasText: verdict })
      .filter({ hasText: margin })
      .waitFor();
    await page.getByRole("group", { name: "Margins" }).getByText(margin).waitFor();
  }
  await page.getByLabel("Preset").selectOption("laplacian-0.1");
  await page.getByText(/Unstable, even if the run is too short to show it: Exact/).waitFor();
  await page.getByRole("link", { name: "Lab" }).click();
  await page.locator(".lab-view").getByText("Unstable: do not close this loop.").waitFor();
});

test("in the Lab the plant changes under a frozen controller and a learning copy, and a link replays it", async (t) => {
  const reference = [0, 50, 100, 150, 200].map((at, nth) => ({ at, y: 1 - (nth % 2) }));
  const experiment = { ...lag, data: { samples: 200, excitation: "prbs", hold: 4 }, reference };
  const page = await open(t, linkTo("lab", { experiment }), { reducedMotion: "reduce" });
  const plain = await result(page);
  await enter(page.getByLabel("Step value"), 30);
  await section(page, "Change the plant");
  await resultOf(page, () => page.getByLabel("Run a learning copy").check());
  await resultOf(page, () => enter(page.getByLabel("Added dead time value"), 1));
  const { y } = await resultOf(page, () => enter(page.getByLabel("The plant’s gain value"), 0.4));
  assert.deepEqual(y.slice(0, 31), plain.y.slice(0, 31));
  const changes = [{ at: 30, gain: 0.4, delay: 3 }];
  assert.deepEqual(y, runExperiment({ ...experiment, steps: 300, changes }).runs[0].y);

  await enter(page.getByLabel("Step value"), 299);
  const figure = page.getByRole("figure", { name: "distance from the truth" });
  const csv = (await saved(page, button(figure, "Save as CSV"))).buffer.toString().trim().split("\n");
  const [, frozen, learning] = csv.at(-1).split(",").map(Number);
  assert.ok(learning < frozen, csv.at(-1));
  await page.getByText(/The copy is (learning|frozen)/).waitFor();
  assert.deepEqual((await result(await open(t, await sharedLink(page)))).y, y);
});
