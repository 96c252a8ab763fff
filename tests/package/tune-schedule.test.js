import assert from "node:assert/strict";
import { test } from "node:test";
import { Controller, identify, init, presets, runExperiment, tune } from "geodpc";
import { assertRefused } from "../support/checks.js";
import { lag, record } from "../support/plants.js";

await init();

const behavior = identify(record(lag, 300, 0.02, 1));
const weights = { Q: 1, moveWeight: 1 };
const squareWave = (size) => Array.from({ length: 8 }, (_, i) => ({ at: 20 * i, y: size * (i % 2) }));

test("tune rehearses a schedule, and gives options that start at its first entry", () => {
  const [small, large] = [5, 10].map((size) => tune(behavior, { ...weights, reference: squareWave(size) }));
  // Far above the noise, the cost of a linear loop goes with the square of the steps.
  assert.ok(Math.abs(large.cost / small.cost - 4) < 0.2, `${large.cost} and ${small.cost}`);
  assert.deepEqual(new Controller(behavior, large.options).options.reference, { y: 0 });
});

test("a schedule of one entry is a plain reference", () => {
  const [listed, plain] = [[{ at: 0, y: 2 }], { y: 2 }].map((reference) => tune(behavior, { reference }));
  assert.deepEqual(listed, plain);
});

test("a schedule that is empty, out of order or of the wrong width is refused", () => {
  for (const reference of [[], squareWave(1).reverse()])
    assertRefused(() => tune(behavior, { reference }), "invalid-value", /reference is not a schedule/);
  assertRefused(() => tune(behavior, { reference: [{ at: 0, y: [1, 2] }] }), "invalid-shape", /reference\.y/);
});

test("a tuned run carries what tuning found, and no other run does", () => {
  const { runs } = runExperiment({ ...presets["dead-time"], controllers: [{}, { tune: true }] });
  assert.equal(runs[0].tuning, undefined);
  assert.equal(runs[1].tuning.options.loadTime, runs[1].options.loadTime);
});
