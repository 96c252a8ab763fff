import assert from "node:assert/strict";
import { test } from "node:test";
import { setFlagsFromString } from "node:v8";
import { Controller, identify, init, presets, runExperiment } from "geodpc";
import { assertRefused } from "../support/checks.js";
import { fourTank, record, zeros } from "../support/plants.js";

// 1,024 pages are 64 MB.
setFlagsFromString("--wasm-max-mem-pages=1024");
await init();

const data = { ...record(fourTank, 300, 0.01, 1), past: 6, horizon: 20, order: 4, raw: true };
const behavior = identify(data);
const experiment = { ...presets["double-integrator-0.1"], steps: 5, controllers: [{}] };
const rest = zeros(6, 2);

function started(y = 1) {
  const controller = new Controller(behavior, { reference: { y }, limits: { u: { min: -1, max: 1 } } });
  controller.reset(rest, rest);
  return controller;
}

const long = Float64Array.from({ length: 1_900_000 }, (_, t) => Math.sin(t * t));
const tooMuch = {
  "a long recording": () => identify({ u: long, y: long, past: 2, horizon: 4 }),
  "a long trace": () => runExperiment({ ...experiment, steps: 100_000 }, { trace: true }),
  "a long past": (controller) => controller.reset(Array(900_000).fill([0, 0]), Array(900_000).fill([0, 0])),
};

for (const [name, exhaust] of Object.entries(tooMuch)) {
  test(`${name} runs out of memory with a GeodpcError, and everything goes on as before`, () => {
    const expected = started().step([0.1, 0.1], [0.2, 0.3]);
    const [used, idle] = [started(), started()];
    for (let i = 0; i < 2; i++) assertRefused(() => exhaust(used), "too-large", /ran out of memory/);
    for (const one of [used, idle, started()]) assert.deepEqual(one.step([0.1, 0.1], [0.2, 0.3]), expected);
    assert.deepEqual(identify(data), behavior);
  });
}

test("running out of memory inside a progress callback leaves the package working", () => {
  const expected = runExperiment(experiment);
  const onProgress = () => tooMuch["a long recording"]();
  assertRefused(() => runExperiment(experiment, { onProgress }), "too-large", /ran out of memory/);
  assert.deepEqual(runExperiment(experiment), expected);
});

test("more controllers than fit can take turns", () => {
  const alone = started();
  const fleet = Array.from({ length: 400 }, () => started());
  for (let round = 0; round < 3; round++) {
    const expected = alone.step([0.1, 0.1], [round, 0.3]);
    for (const controller of fleet) assert.deepEqual(controller.step([0.1, 0.1], [round, 0.3]), expected);
  }
});
