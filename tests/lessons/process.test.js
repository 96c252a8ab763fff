// What lessons 7 to 9 say.
import assert from "node:assert/strict";
import { test } from "node:test";
import { importPage } from "../../scripts/import-page.js";
import { figureOf, models, seeds } from "./support.js";

const { riseTime } = await importPage("views/lessons/margins/model");

const swing = (rows) => Math.max(...rows.flat()) - Math.min(...rows.flat());

test("7: the starting gains do as well as Exact without dead time, and never settle with it", () => {
  for (const seed of seeds(3)) {
    const [exact, pid] = figureOf(7, { delay: 0 }, seed).runs;
    assert.ok(pid.cost < 1.15 * exact.cost, `seed ${seed}: ${pid.cost / exact.cost}`);
    assert.ok(swing(figureOf(7, {}, seed).runs[1].y.slice(-100)) > 2);
  }
});

test("7: 26 of the cost is the pipe's; of the rest Exact pays under two thirds of the best PID's, whose D hardly helps", () => {
  const { sample, knobs } = models[6];
  const [exact, answer] = figureOf(7, sample, 1).runs;
  for (const { y } of [exact, answer]) assert.ok(y.slice(0, 26).every(([flow]) => Math.abs(flow) < 1e-9));
  assert.ok(exact.y[26][0] > 0.05);

  // A pattern search over the three gains, from the sample answer.
  let best = { values: { ...sample, derivative: 0 }, cost: answer.cost };
  for (const share of [0.1, 0.05, 0.025, 0.012]) {
    for (const name of ["derivative", "gain", "integral"]) {
      const { min, max } = knobs[name];
      for (const sign of [1, -1]) {
        const values = {
          ...best.values,
          [name]: Math.max(best.values[name] + sign * share * (max - min), min),
        };
        const { cost } = figureOf(7, values, 1).runs[1];
        if (cost < best.cost) best = { values, cost };
      }
    }
  }
  assert.ok(exact.cost - 26 < (2 / 3) * (best.cost - 26), `${exact.cost} against ${best.cost}`);
  assert.ok(best.cost > 0.97 * answer.cost);
});

test("8: a tenth below the gain margin the swings die out, and a tenth above it they grow", () => {
  for (const [seed, moveWeight] of [
    [1, 10],
    [2, 100],
    [3, 300],
  ]) {
    const { upper } = figureOf(8, { moveWeight }, seed).analysis.gainMargin;
    const growth = (share) => {
      const { y } = figureOf(8, { moveWeight, factor: share * upper }, seed).runs[1];
      return swing(y.slice(-50)) / swing(y.slice(20, 70));
    };
    assert.ok(growth(0.9) < 1 && growth(1.1) > 1, `weight ${moveWeight}: ${growth(0.9)}, ${growth(1.1)}`);
  }
});

test("8: dearer moves widen the margin and slow the rise, which the answer about doubles", () => {
  for (const seed of seeds(3)) {
    const figures = [10, 30, 100, 300, 1000].map((moveWeight) => figureOf(8, { moveWeight }, seed));
    const rises = figures.map(({ runs }) => riseTime(runs[0]));
    for (const values of [figures.map(({ analysis }) => analysis.gainMargin.upper), rises])
      assert.deepEqual(
        values,
        values.toSorted((a, b) => a - b),
      );
    assert.ok(Math.abs(rises[3] / rises[0] - 2) < 0.4, String(rises));
  }
});

const lastDistances = ({ runs }) => runs.map(({ distances }) => distances.at(-1));

test("9: at rest the flow stays put, and the learning controller learns nothing", () => {
  for (const seed of seeds(2)) {
    const figure = figureOf(9, {}, seed);
    const [frozen, learning] = lastDistances(figure);
    assert.ok(swing(figure.runs[1].y) < 0.15);
    assert.ok(frozen > 5 * figure.runs[0].distances[0] && learning > 0.95 * frozen, `${frozen}, ${learning}`);
  }
});

test("9: with steps the learning controller errs less, and it recovers where the frozen one swings for good", () => {
  for (const seed of seeds(2)) {
    const { sample } = models[8];
    const [frozen, learning] = figureOf(9, sample, seed).errors;
    assert.ok(learning < frozen, `${learning} against ${frozen}`);
    const [swinging, settled] = figureOf(9, { ...sample, factor: 2.5 }, seed).runs.map(({ y }) =>
      swing(y.slice(-25)),
    );
    assert.ok(swinging > 1 && settled < 0.2, `${swinging}, ${settled}`);
  }
});
