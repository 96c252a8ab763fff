import assert from "node:assert/strict";
import { test } from "node:test";
import { analyze, Controller, identify, init, tune } from "geodpc";
import { poorCases, SETTINGS } from "../../bench/margins/poor.js";
import { isStable } from "../../bench/margins/truth.js";
import { lag, record, simulator } from "../support/plants.js";
import { seeded } from "../support/random.js";

await init();

const behavior = identify(record(lag, 300, 0.02, 1));

test("no loop from a poor log is called robust and unstable on its plant", () => {
  const single = poorCases(1).filter(({ plant }) => plant.rest.u.length === 1);
  const verdicts = single.flatMap(({ plant, log }) => {
    const from = identify(log);
    const unstable = SETTINGS.slice(1, 5).filter((options) => !isStable(plant, from, options));
    return unstable.map((options) => analyze(from, options).verdict);
  });
  assert.ok(verdicts.length >= 4 && !verdicts.includes("robust"), verdicts.join());
});

test("one step does not vouch for a quick loop, and a random input of the same size does", () => {
  const plant = { A: [[0.95]], B: [[0.05]], C: [[1]] };
  const report = (input) => {
    const u = Array.from({ length: 400 }, (_, t) => [input(t)]);
    return analyze(identify({ u, y: u.map(simulator(plant, 0.06, seeded(1))) }), {
      Q: 1,
      moveWeight: 0.3,
      loadTime: 8,
    });
  };
  const random = seeded(2);
  const [step, rich] = [report((t) => Number(t >= 20)), report(() => random.normal())];
  assert.deepEqual([step.verdict, rich.verdict], ["unknown", "robust"]);
  assert.match(step.warnings.join(), /never excited swings of about \d+ samples.*larger steps/);
});

test("a long log counts in full, though a behavior keeps only a part of it", () => {
  const options = { method: "pid", pid: { kp: 3, ki: 0.3 } };
  const weak = { A: [[0.9]], B: [[0.1]], C: [[1]] };
  const [part, whole] = [2000, 40_000].map((samples) =>
    analyze(identify(record(weak, samples, 0.35, 1)), options),
  );
  assert.match(part.warnings.join(), /never excited/);
  assert.doesNotMatch(whole.warnings.join(), /never excited/);
});

test("a controller that does nothing is not robust", () => {
  const raw = identify({ ...record(lag, 300, 0.02, 1), raw: true });
  const { verdict, reasons } = analyze(raw, { rho: 1 });
  assert.equal(verdict, "unknown");
  assert.match(reasons[0], /does next to nothing/);
});

test("a loop is robust exactly where its figures meet the stated needs", () => {
  const plant = { numerator: [0.05], denominator: [1, -1], delay: 2 };
  const seen = new Set();
  for (const kp of [0.5, 1, 2, 3, 4, 5]) {
    for (const ki of [0.01, 0.05, 0.15, 0.3]) {
      const report = analyze(behavior, { method: "pid", pid: { kp, ki }, plant });
      const [disk, phase] = [report.diskMargin >= 0.4, report.phaseMargin >= 30];
      assert.equal(report.verdict === "robust", disk && phase);
      if (disk) assert.ok(report.gainMargin.upper >= 1.5 && report.peakSensitivity <= 3);
      if (disk && phase) assert.equal(/not ample/.test(report.reasons.join()), report.peakSensitivity > 2);
      seen.add(`${disk} ${phase}`);
    }
  }
  assert.ok(["true true", "true false", "false false"].every((kind) => seen.has(kind)));
});

test("analyze reports its progress, and stops when that throws", () => {
  const [shares, { options }] = [[], tune(behavior)];
  analyze(behavior, options, { onProgress: (share) => shares.push(share) });
  assert.ok(shares.length > 2 && shares.every((share, k) => share >= (shares[k - 1] ?? 0)));
  assert.equal(shares.at(-1), 1);
  const stop = new Error("stop");
  const onProgress = (share) => {
    if (share > 0.2) throw stop;
  };
  assert.throws(
    () => analyze(behavior, options, { onProgress }),
    (error) => error === stop,
  );
});

test("a window method runs as it was judged after a sweep, which leaves an ARX predictor to the noise", () => {
  const plant = { A: [[0.9]], B: [[0.1]], C: [[1]] };
  const u = Array.from({ length: 800 }, (_, t) => [Math.sin(0.01 * t + 0.0002 * t * t)]);
  const swept = identify({ u, y: u.map(simulator(plant, 0.01, seeded(1))) });
  const options = { method: "nominal", reference: { y: 0.5 } };
  assert.equal(analyze(swept, options).verdict, "robust");
  const [controller, respond] = [new Controller(swept, options), simulator(plant, 0, seeded(1))];
  let [input, output] = [controller.reset([[0]], [[0]]), [0]];
  for (let t = 0; t < 300; t++) {
    output = respond(input);
    input = controller.step(input, output);
  }
  assert.ok(Math.abs(output[0] - 0.5) < 1e-3, `${output}`);
  assert.deepEqual(controller.warnings, []);
});
