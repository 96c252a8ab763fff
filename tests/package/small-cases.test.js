// Ordinary plants and logs, with default settings. Each must work, and warn only where there is cause.
import assert from "node:assert/strict";
import { test } from "node:test";
import { init, presets, runExperiment } from "geodpc";
import { landauCosts } from "../../bench/landau/score.js";
import { median } from "../../bench/report.js";

await init();

const continuous = (numerator, denominator, more) => ({ numerator, denominator, continuous: true, ...more });
const both = [{}, { tune: true }];

/** Runs the experiment, and checks that every output ends within `within` of its reference, with no warning but the `excused`. */
function assertHeld(experiment, within, excused = /$^/) {
  const { runs, reference, behavior, warnings } = runExperiment({ version: 1, seed: 1, ...experiment });
  assert.deepEqual(
    [...warnings, ...behavior.warnings, ...runs.flatMap((run) => run.warnings)].filter(
      (text) => !excused.test(text),
    ),
    [],
  );
  for (const { name, status, y } of runs) {
    assert.equal(status, "completed", name);
    const errors = y
      .slice(-20)
      .flatMap((row) => row.map((value, i) => Math.abs(value - reference.y.at(-1)[i])));
    assert.ok(
      Math.max(...errors) <= within * Math.max(...reference.y.at(-1).map(Math.abs)),
      `${name} ends at ${y.at(-1)}`,
    );
  }
  return runs;
}

test("a lag behind 25 samples of dead time", () => {
  const plant = continuous([2], [10, 1], { sampleTime: 1, delay: 25 });
  const data = { samples: 1000, excitation: "prbs" };
  assertHeld({ plant, noise: 0.02, data, reference: { y: 1 }, steps: 300, controllers: both }, 0.05);
});

test("a slow lag with dead time, sampled fast", () => {
  const plant = continuous([2], [5, 1], { sampleTime: 0.1, delay: 2 });
  assertHeld({ plant, noise: 0.01, steps: 300, controllers: both }, 0.1);
});

test("four equal lags sampled fast, without noise", () => {
  // White noise moves this output by a tenth of the reference, so the input must leave the log's range.
  const plant = continuous([1], [1, 4, 6, 4, 1], { sampleTime: 0.1 });
  assertHeld(
    { plant, reference: { y: 1 }, steps: 400, controllers: [...both, { method: "deepc" }] },
    0.02,
    /far outside/,
  );
});

const { plant, noise, quantum, limits } = presets.tclab;
const board = {
  plant: { ...plant, sampleTime: 1 },
  noise,
  quantum,
  limits,
  reference: { y: [50, 40] },
  steps: 1200,
};

/** The board's log under given heater settings, through a controller that only plays them. */
function logOf(rows, heaters) {
  let time = 0;
  const player = { reset: () => heaters(0), step: () => heaters(++time) };
  const [{ u, measured }] = runExperiment({
    ...board,
    version: 2,
    seed: 2,
    steps: rows,
    controllers: [player],
  }).runs;
  return [{ u, y: measured }];
}

test("the TCLab board, from one step on each heater", () => {
  const recordings = logOf(900, (time) => [time >= 10 ? 50 : 0, time >= 400 ? 50 : 0]);
  assertHeld({ ...board, recordings, controllers: both }, 0.01);
});

test("the TCLab board's heaters are calm, and calmer under a heavier move weight", () => {
  const levels = [
    [0, 0],
    [40, 0],
    [40, 60],
    [80, 60],
    [80, 20],
    [20, 20],
    [20, 80],
    [60, 80],
    [60, 40],
  ];
  const recordings = logOf(1800, (time) => levels[Math.floor((time + 190) / 200) % levels.length]);
  const controllers = [{}, ...[0.01, 0.1, 1].map((moveWeight) => ({ Q: 1, moveWeight }))];
  const chatter = assertHeld({ ...board, recordings, controllers }, 0.01).map(({ u }) => {
    const moves = u.slice(-300).flatMap((row, t) => row.map((input, i) => input - u.at(t - 301)[i]));
    return Math.hypot(...moves) / Math.sqrt(moves.length);
  });
  assert.ok(chatter[0] < 1, `${chatter}`);
  assert.ok(
    chatter[2] < chatter[1] && chatter[3] < chatter[2] && chatter[3] < 0.5 * chatter[1],
    `${chatter}`,
  );
});

test("on Landau's plant, tuning for a preview is no worse than the defaults", () => {
  const costs = [1, 2, 3, 4, 5].map((seed) => landauCosts(seed, both));
  for (const [defaults, tuned] of costs) assert.ok(tuned <= 1.05 * defaults, `${costs.join("; ")}`);
  assert.ok(median(costs.map(([, tuned]) => tuned)) <= 0.021, `${costs.join("; ")}`);
});
