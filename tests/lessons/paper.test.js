// What the Paper view's notes say that we find.
import assert from "node:assert/strict";
import { test } from "node:test";
import { robustLeastSquares, runExperiment } from "geodpc";
import { importPage } from "../../scripts/import-page.js";
import { median, seeds } from "./support.js";

const { column } = await importPage("views/loop/channels");
const { mean, noiselessCase, noises, paperCase } = await importPage("views/paper/cases");
const { multipliersOf, plansOf } = await importPage("views/paper/iterations");
const { raceProblem, racers } = await importPage("views/paper/race");
const { thinned } = await importPage("views/paper/thinned");

const errors = (plant, noise, count) =>
  seeds(count).map((seed) =>
    runExperiment(paperCase(plant, noise, seed, ["gradient", "exact", "ddmpc"])).runs.map(
      ({ error }) => error,
    ),
  );

test("1: on most seeds Algorithm 1 tracks less closely than DD-MPC, and the exact solver closes most of the gap", () => {
  for (const noise of noises) {
    const all = errors("double-integrator", noise, 40);
    assert.ok(all.filter(([gradient, , ddmpc]) => gradient > ddmpc).length > 20);
    const [gradient, exact, ddmpc] = [0, 1, 2].map((i) => median(column(all, i)));
    assert.ok(exact - ddmpc < (gradient - ddmpc) / 2);
  }
});

test("1 and 6: Algorithm 1 settles short, unless centered, and then its multiplier falls too", () => {
  for (const seed of seeds(10)) {
    const [plain, centered] = [false, true].map((center) => {
      const experiment = paperCase("double-integrator", 0.1, seed, ["gradient"], { center });
      return runExperiment({ ...experiment, steps: 150 }, { trace: true }).runs[0];
    });
    const offset = ({ y }) => mean(column(y.slice(100))) - 1;
    assert.ok(offset(plain) < -0.05 && Math.abs(offset(centered)) < 0.05, `seed ${seed}`);
    const lambda = multipliersOf(centered.plans);
    assert.ok(mean(lambda.slice(100)) < mean(lambda.slice(0, 10)) / 10, `seed ${seed}`);
  }
});

test("2: with its default options, DD-MPC costs a little less than Algorithm 1", () => {
  for (const noise of noises) {
    const ratios = seeds(15).map((seed) => {
      const experiment = paperCase("laplacian", noise, seed, ["gradient"]);
      const controllers = [...experiment.controllers, { method: "ddmpc" }];
      const [gradient, ddmpc] = runExperiment({ ...experiment, controllers }).runs;
      return ddmpc.cost / gradient.cost;
    });
    assert.ok(median(ratios) < 1 && median(ratios) > 0.8, String(median(ratios)));
  }
});

test("2: on most seeds Algorithm 1 regulates more closely than DD-MPC", () => {
  for (const noise of noises) {
    assert.ok(errors("laplacian", noise, 20).filter(([gradient, , ddmpc]) => gradient < ddmpc).length > 10);
  }
});

test("3: without noise the second and third inputs are hardly used", () => {
  for (const seed of seeds(10)) {
    const [clean, noisy] = [
      noiselessCase("laplacian", seed, "gradient"),
      paperCase("laplacian", 0.1, seed, ["gradient"]),
    ].map((experiment) => runExperiment(experiment).runs[0].u);
    for (const input of [1, 2]) {
      assert.ok(Math.hypot(...column(clean, input)) < Math.hypot(...column(noisy, input)) / 4);
    }
  }
});

test("6 and 7: the multiplier stays in the hundreds for the cart, and falls to a floor for the Laplacian", () => {
  for (const seed of seeds(8)) {
    const [cart, laplacian] = ["double-integrator", "laplacian"].map((plant) =>
      noises.map((noise) => multipliersOf(plansOf(paperCase(plant, noise, seed, ["gradient"]), 100))),
    );
    for (const lambda of cart) assert.ok(mean(lambda.slice(75)) > 100);
    for (const lambda of laplacian) assert.ok(mean(lambda.slice(75)) < mean(lambda.slice(0, 10)) / 4);
    const [quiet, loud] = laplacian.map((lambda) => mean(lambda.slice(50)));
    assert.ok(quiet > 1 && loud > quiet);
  }
});

test("8: Algorithm 1 reaches the exact cost on the ball's edge, and TSRGDA stops well inside", () => {
  for (const problem of seeds(10).map(raceProblem)) {
    const [gradient, tsrgda] = Object.values(racers).map((options) =>
      robustLeastSquares({ ...problem, ...options }),
    );
    assert.deepEqual([gradient.status, tsrgda.status], ["converged", "converged"]);
    assert.ok(Math.abs(gradient.cost / robustLeastSquares(problem).cost - 1) < 1e-8);
    assert.ok(tsrgda.history.distance.at(-1) < 0.6 * problem.rho);
  }
});

test("a thinned history keeps its start, its end and its values", () => {
  for (const length of [1, 2, 60, 64_000]) {
    const { x, y } = thinned(Array.from({ length }, (_, i) => i + 1));
    assert.deepEqual([x[0], x.at(-1), new Set(x).size], [1, length, y.length]);
    assert.deepEqual(x, y);
    assert.ok(x.length < 800);
  }
});
