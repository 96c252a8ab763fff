// What lessons 5 and 6 say.
import assert from "node:assert/strict";
import { test } from "node:test";
import { presets, runExperiment } from "geodpc";
import { importPage } from "../../scripts/import-page.js";
import { figureOf, median, models, seeds } from "./support.js";

const { radii } = await importPage("views/lessons/loop/model");

// Each seed of these lessons is nine recordings.
const many = seeds(10);
const lastPosition = ({ y }) => median(y.slice(-10).flat());

test("5: nominal pays in force; a soft past is most of the cure, a modest ball helps and the honest one hurts", () => {
  const efforts = many.map((seed) => {
    const { runs, costs, sweep } = figureOf(5, { rho: 0.09 }, seed);
    const [modest, none, nominal] = costs;
    const medians = sweep.map(median);
    assert.ok(modest < none && none < nominal, `seed ${seed}: ${costs}`);
    assert.ok(nominal - none > none - modest, `seed ${seed}: ${costs}`);
    assert.ok(medians[radii.indexOf(0.45)] > none, `seed ${seed}`);
    assert.ok(radii[medians.indexOf(Math.min(...medians))] <= 0.2, `seed ${seed}`);
    return runs[2].effort / runs[1].effort;
  });
  assert.ok(Math.min(...efforts) > 2, String(efforts));
});

test("5: the wider the ball, the shorter the cart falls; and no ball up to 0.2 holds the truth", () => {
  const controllers = [0.1, 0.2, 0.3, 0.4, 0.5].map((rho) => ({ name: String(rho), rho, gamma: 4 }));
  for (const seed of seeds(50)) {
    const { runs, distance } = runExperiment({
      ...presets["double-integrator-0.1"],
      seed,
      steps: 40,
      controllers,
    });
    const reached = runs.map(lastPosition);
    assert.deepEqual(
      reached,
      reached.toSorted((a, b) => b - a),
      `seed ${seed}`,
    );
    assert.ok(reached.at(-1) < 0.8 && distance > 0.2, `seed ${seed}`);
  }
});

test("6: no controller breaks the limit, and each reaches the one that the lesson starts with", () => {
  const { min, start, max } = models[5].knobs.limit;
  for (const seed of many) {
    for (const limit of [min, start, max]) {
      for (const { name, u } of figureOf(6, { ...models[5].sample, limit }, seed).runs) {
        const peak = Math.max(...u.flat().map(Math.abs));
        assert.ok(peak <= limit && (limit > start || peak > 0.99 * limit), `seed ${seed}, ${name}: ${peak}`);
      }
    }
  }
});

test("6: the rivals are twins, the model beats all, one weight loses by over 30%, and two draw level", () => {
  for (const seed of many) {
    const [paper, deepc, ddmpc, mpc] = figureOf(6, {}, seed).costs;
    const [tuned] = figureOf(6, models[5].sample, seed).costs;
    const [trusting] = figureOf(6, { ...models[5].sample, gammaY: 1000 }, seed).costs;
    const shown = `seed ${seed}: ${[paper, tuned, trusting, deepc, ddmpc, mpc]}`;
    assert.ok(Math.abs(ddmpc / deepc - 1) < 0.02, shown);
    assert.ok(mpc < Math.min(tuned, deepc, ddmpc), shown);
    assert.ok(paper > 1.3 * Math.max(deepc, ddmpc), shown);
    assert.ok(Math.abs(tuned / deepc - 1) < 0.05, shown);
    assert.ok(trusting > 1.05 * tuned, shown);
  }
});
