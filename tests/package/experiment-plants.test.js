// Plants and recordings, against closed forms.
import assert from "node:assert/strict";
import { test } from "node:test";
import { identify, init, presets, record, runExperiment } from "geodpc";
import { assertRefused } from "../support/checks.js";

await init();

const base = { version: 2, seed: 1 };
const lag = { numerator: [2], denominator: [10, 1], continuous: true };
const rise = (t, time) => 1 - Math.exp(-Math.max(t, 0) / time);
const near = (value, expected, within = 1e-9) =>
  assert.ok(Math.abs(value - expected) <= within, `${value} against ${expected}`);
const changes = (signal, channel = 0) =>
  signal.flatMap((row, t) => (t > 0 && row[channel] !== signal[t - 1][channel] ? [t] : []));

test("a step test steps each input once, and each entry answers after its own dead time", () => {
  const { plant } = presets["wood-berry"];
  const { u, d, y } = record({ ...base, plant, data: { samples: 100, excitation: "steps" } });
  const starts = [changes(u, 0), changes(u, 1), changes(d)];
  assert.deepEqual(starts, [[5], [37], [69]]);
  for (const [t, row] of y.entries()) {
    for (const [i, value] of row.entries()) {
      const entry = ([start], j) =>
        plant.numerator[i][j][0] * rise(t - start - plant.delays[i][j], plant.denominator[i][j][0]);
      near(
        value,
        starts.map(entry).reduce((sum, part) => sum + part, plant.offset.y[i]),
      );
    }
  }
});

test("a plant in state space takes a dead time per input", () => {
  const plant = { A: [[0]], B: [[1, 10]], C: [[1]], delay: 1, delays: [2, 0] };
  const { u, y } = record({ ...base, plant, data: { samples: 30 } });
  for (let t = 4; t < 30; t++) near(y[t][0], u[t - 4][0] + 10 * u[t - 2][1]);
  assertRefused(() => record({ ...base, plant: { ...plant, delays: [[2, 0]] } }), "invalid-shape", /delays/);
});

test("hold keeps each value, and spaces a step test's steps", () => {
  const held = changes(record({ ...base, plant: lag, data: { samples: 40, hold: 10 } }).u);
  assert.deepEqual(held, [10, 20, 30]);
  const { u } = record({ ...base, plant: lag, data: { samples: 40, hold: 15, excitation: "steps" } });
  assert.deepEqual([changes(u), u[2], u[17]], [[2, 17, 32], [1], [0]]);
});

test("the recording keeps to the limits, but for version 1 with its windows stated", () => {
  const limits = { u: { min: -0.5, max: 0.2 }, du: { min: -0.3, max: 0.3 } };
  const inputs = record({ ...base, plant: lag, limits }).u.flat();
  assert.deepEqual([Math.min(...inputs), Math.max(...inputs)], [-0.5, 0.2]);
  assert.ok(inputs.every((input, t) => Math.abs(input - (inputs[t - 1] ?? 0)) <= 0.3 + 1e-12));
  const free = record({ ...base, plant: lag });
  assert.deepEqual(record({ ...base, plant: lag, limits, data: { withinLimits: false } }), free);
  const windows = { past: 4, horizon: 10, order: 1 };
  assert.deepEqual(record({ ...base, version: 1, plant: lag, limits, identify: windows }), free);
  const down = record({ ...base, plant: lag, limits: { u: { max: 0 } }, data: { excitation: "steps" } });
  assert.deepEqual(down.u.at(-1), [-1]);
});

test("sensors read in steps, in the recording and in the loop", () => {
  const experiment = { ...base, plant: lag, data: { hold: 10 }, quantum: 0.25, steps: 30 };
  const exact = record({ ...experiment, quantum: 0 }).y;
  const { runs, lead } = runExperiment(experiment);
  for (const [t, [y]] of record(experiment).y.entries()) near(y, exact[t][0], 0.125);
  assert.ok(
    [...record(experiment).y, ...lead.y, ...runs[0].measured].every(([y]) => Number.isInteger(4 * y)),
  );
});

test("with K the measurement noise drives the state", () => {
  const plant = { A: [[0.5]], B: [[1]], C: [[1]] };
  const [clean, white] = [0, 0.1].map((noise) => record({ ...base, plant, noise }).y);
  const { u, y } = record({ ...base, plant: { ...plant, K: [[0.8]] }, noise: 0.1 });
  let state = 0;
  for (let t = 0; t < y.length; t++) {
    const noise = white[t][0] - clean[t][0];
    near(y[t][0], state + noise);
    state = 0.5 * state + u[t][0] + 0.8 * noise;
  }
});

test("four equal lags answer alike on any time scale", () => {
  for (const time of [1e-6, 1e-3, 1, 1e3]) {
    const denominator = [1, 4, 6, 4, 1].map((value, i) => value / time ** i);
    const plant = { numerator: [time ** -4], denominator, continuous: true, sampleTime: time / 2 };
    const { y } = record({ ...base, plant, data: { samples: 20, excitation: "steps" } });
    for (let k = 1; k < 20; k++) {
      const t = (k - 1) / 2;
      near(y[k][0], 1 - Math.exp(-t) * (1 + t + t ** 2 / 2 + t ** 3 / 6));
    }
    const experiment = { ...base, version: 1, plant, identify: { past: 8, horizon: 20, order: 4 } };
    near(runExperiment({ ...experiment, reference: { y: 1 }, controllers: [] }).reference.u[0][0], 1, 1e-6);
  }
});

test("a plant with almost no steady gain is not called diverged", () => {
  const plant = { numerator: [1, 1e-4], denominator: [1, 1], continuous: true, sampleTime: 0.2 };
  for (const identify of [undefined, { past: 4, horizon: 20, order: 1 }]) {
    const [run] = runExperiment({ ...base, version: 1, plant, identify }).runs;
    assert.deepEqual([run.status, run.y.length], ["completed", 100]);
  }
});

test("an unstable plant is recorded under a gain that is found, and what stands in the way is named", () => {
  const plants = [
    { A: [[1.2]], B: [[1]], C: [[1]] },
    { numerator: [1], denominator: [1, 0, -1], continuous: true, sampleTime: 0.2, delay: 0.3 },
  ];
  for (const plant of plants) {
    const { runs, reference, warnings } = runExperiment({ ...base, version: 1, plant, noise: 0.001 });
    assert.match(warnings[0], /unstable.*data\.feedback/);
    assert.ok(Math.abs(reference.y[0][0]) < 10);
    near(runs[0].y.at(-1)[0] / reference.y[0][0], 1, 0.05);
  }
  const hidden = {
    A: [
      [1.2, 0],
      [0, 0.5],
    ],
    B: [[0], [1]],
    C: [[1, 1]],
  };
  assert.match(
    runExperiment({ ...base, plant: hidden, controllers: [] }).warnings[0],
    /unstable.*cannot stop/,
  );
  const tight = { ...base, plant: plants[0], processNoise: 1, limits: { u: { min: -0.1, max: 0.1 } } };
  assert.match(runExperiment({ ...tight, controllers: [] }).warnings[1], /recorded without them/);
  assertRefused(() => record({ ...tight, data: { withinLimits: true } }), "invalid-value", /cannot hold/);
});

test("inputs that move nothing are named", () => {
  const dead = [
    { A: [[0.5]], B: [[0]], C: [[1]] },
    {
      A: [
        [0.5, 0],
        [0, 0.5],
      ],
      B: [[1], [0]],
      C: [[0, 1]],
    },
    { numerator: [0], denominator: [1, 1] },
  ];
  for (const plant of dead)
    assertRefused(() => runExperiment({ ...base, plant }), "invalid-value", /no input/);
  const plant = { A: [[0.5]], B: [[1, 0]], C: [[1]] };
  assert.match(runExperiment({ ...base, plant, controllers: [] }).warnings[0], /input 1 .* moves no output/);
});

test("record gives the log that the experiment identifies, with its names and sample time", () => {
  const experiment = { ...presets["wood-berry"], controllers: [] };
  const { behavior } = runExperiment(experiment);
  const labels = { names: experiment.names, sampleTime: 1 };
  assert.deepEqual(behavior, identify({ ...record(experiment), ...labels }));
  const own = runExperiment({ ...base, recordings: [record(experiment)], ...labels, controllers: [] });
  assert.deepEqual([own.behavior, own.fitted], [behavior, true]);
});
