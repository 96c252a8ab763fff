import assert from "node:assert/strict";
import { test } from "node:test";
import { givenCases } from "../../bench/process/cases.js";
import { generate, LAYOUT } from "../../bench/process/generate.js";
import { runLoop, simulator } from "../../bench/process/loop.js";
import { bestPid } from "../../bench/process/pid.js";
import { sample } from "../../bench/process/plants.js";

const cases = givenCases();
const holding = (u) => ({ setReference() {}, reset: () => u, step: () => u });

test("the benchmark's simulator gives a delayed lag's step response", () => {
  const paths = [{ numerator: [2], denominator: [10, 1], delay: 3, from: 0, to: 0 }];
  const plant = simulator({ ...sample(paths), rest: { u: [5], y: [20] } }, 1.5);
  for (let t = 0; t < 30; t++) {
    const expected = 20 + 2 * (1.5 + 0.25) * (1 - Math.exp(-Math.max(t - 3, 0) / 10));
    assert.ok(Math.abs(plant.output()[0] - expected) < 1e-12, `step ${t}`);
    plant.advance([6], [0.25]);
  }
});

test("an input outside its limits fails the case", () => {
  const [first] = cases;
  const [max] = first.options.limits.u.max;
  assert.ok(Number.isFinite(runLoop(first, holding([max]))));
  assert.equal(runLoop(first, holding([max + 1e-6])), Infinity);
});

test("the benchmark's PID optimiser finds the baselines that another program found", () => {
  for (const name of ["many lags, closed loop", "unstable, closed loop"]) {
    const one = cases.find((entry) => entry.name === name);
    assert.ok(Math.abs(bestPid(one).cost / one.baselines.pid - 1) < 0.02, name);
  }
});

test("generated cases have the layout and the fields of the given ones", () => {
  assert.deepEqual(
    LAYOUT.map(({ name }) => name),
    cases.map(({ name }) => name),
  );
  const made = generate(1, 2);
  for (const part of ["log", "options", "plant", "task"]) {
    assert.deepEqual(Object.keys(made[part]), Object.keys(cases[2][part]));
  }
});
