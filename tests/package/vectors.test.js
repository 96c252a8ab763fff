import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { describe, test } from "node:test";
import { Controller, identify, init, robustLeastSquares, worstCase } from "geodpc";
import { assertClose } from "../support/checks.js";

await init();

const cases = (name) => JSON.parse(readFileSync(new URL(`../vectors/${name}.json`, import.meta.url), "utf8"));

describe("the exact solver", () => {
  for (const { name, problem, expect } of cases("exact")) {
    test(name, () => {
      const solution = robustLeastSquares(problem);
      // Where the answer is zero, the error is measured against b.
      const floor = (value) => ([value].flat().some((entry) => entry !== 0) ? 0 : Math.hypot(...problem.b));
      for (const [key, value] of Object.entries(expect))
        assertClose(solution[key], value, 1e-7, floor(value));
    });
  }
});

for (const method of ["gradient", "gradient-dense"]) {
  describe(method, () => {
    for (const { name, problem, expect, worstCaseOfXAtLeast, exactCost } of cases("gradient")) {
      test(name, () => {
        const solution = robustLeastSquares({ ...problem, method });
        assert.equal(solution.iterations, expect.iterations);
        for (const key of ["x", "trajectory", "cost"]) assertClose(solution[key], expect[key], 1e-5);
        for (const [key, values] of Object.entries(expect.history)) {
          assertClose(solution.history[key].slice(0, values.length), values, 1e-5);
        }
        assert.ok(worstCase(problem, solution.x).cost >= worstCaseOfXAtLeast * (1 - 1e-5));
        const { basis, b, rho, gamma, pastRows } = problem;
        assertClose(robustLeastSquares({ basis, b, rho, gamma, pastRows }).cost, exactCost, 1e-7);
      });
    }
  });
}

describe("plans", () => {
  for (const { name, uPast, yPast, plans, identify: data } of [...cases("controller"), ...cases("ddmpc")]) {
    plans.forEach(({ options, u, peerU }, i) => {
      test(`${name}: ${i}, ${options.method}`, () => {
        const controller = new Controller(identify(data), options);
        const first = controller.reset(uPast, yPast);
        const plan = controller.plan();
        assertClose(plan.u, u, 1e-4);
        assertClose(first, plan.u[0], 1e-9, 1);
        if (peerU) assertClose(plan.u, peerU, 1e-3);
      });
    });
  }
});
