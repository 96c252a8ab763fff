// A few cases of bench/process.js, held to the figures that the whole benchmark must reach.
import assert from "node:assert/strict";
import { test } from "node:test";
import { init } from "geodpc";
import { givenCases } from "../../bench/process/cases.js";
import { generate, LAYOUT } from "../../bench/process/generate.js";
import { score } from "../../bench/process/score.js";
import { seeded } from "../support/random.js";
import { filtered, summed } from "../support/signals.js";

await init();

for (const name of ["dead time, steps", "resonance, closed loop", "fast sampling, prbs", "column, steps"]) {
  test(`from the log alone, with no warning, it beats the best PID: ${name}`, () => {
    const { defaults, tuned } = score(givenCases().find((one) => one.name === name));
    assert.ok(defaults.ratio < 1.1 && tuned.ratio < 1, `${defaults.ratio} and ${tuned.ratio}`);
    assert.deepEqual(tuned.warnings, []);
  });
}

test("an unstable plant whose log fits a lag as well as its dead time is not lost to the PID", () => {
  const index = LAYOUT.findLastIndex(({ kind }) => kind === "unstable");
  for (const seed of [1, 2, 3]) {
    const { ratio } = score(generate(seed, index), { stages: ["tuned"] }).tuned;
    assert.ok(ratio < 1.3, `seed ${seed}: ${ratio}`);
  }
});

test("coloured noise on an integrator's log is not taken for modes that grow", () => {
  const one = givenCases().find(({ name }) => name === "integrator, prbs");
  const random = seeded(one.log.u.length);
  const white = one.log.y.map(() => (0.015 * random.normal()) / Math.sqrt(one.options.Q[0]));
  const y = summed(one.log.y.flat(), filtered([1], [1, -0.9], white));
  assert.ok(score({ ...one, log: { ...one.log, y } }, { stages: ["defaults"] }).defaults.ratio < 1.1);
});
