// TPC and γ-DDPC against their papers' formulas, worked out densely from the normal equations.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Controller, identify, init, tune } from "geodpc";
import { assertClose, assertRefused } from "../support/checks.js";
import { lag, record, simulator } from "../support/plants.js";
import { seeded } from "../support/random.js";

await init();

const [past, horizon, R] = [3, 6, 0.05];
const depth = past + horizon;
const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);
const dot = (a, b) => a.reduce((sum, entry, i) => sum + entry * b[i], 0);

function cholesky(gram) {
  const lower = gram.map((row) => row.map(() => 0));
  for (const [i, row] of lower.entries()) {
    for (let j = 0; j <= i; j++) {
      const rest = gram[i][j] - dot(row.slice(0, j), lower[j]);
      row[j] = i === j ? Math.sqrt(rest) : rest / lower[j][j];
    }
  }
  return lower;
}
const forward = (lower, b) =>
  b.reduce((x, entry, i) => x.concat((entry - dot(x, lower[i])) / lower[i][i]), []);

/** The x that minimises ‖Σ x[j]·columns[j] − target‖² + ridge·‖x‖². */
function leastSquares(columns, target, ridge = 0) {
  const lower = cholesky(columns.map((a, i) => columns.map((b, j) => dot(a, b) + (i === j ? ridge : 0))));
  const x = forward(
    lower,
    columns.map((column) => dot(column, target)),
  );
  for (let i = x.length - 1; i >= 0; i--) {
    for (let j = i + 1; j < x.length; j++) x[i] -= lower[j][i] * x[j];
    x[i] /= lower[i][i];
  }
  return x;
}

/** The point at which an affine function's squares sum to the least. */
function minimiser(residuals, size) {
  const constant = residuals(Array(size).fill(0));
  const column = (k) => residuals(range(0, size).map((i) => Number(i === k))).map((r, i) => constant[i] - r);
  return leastSquares(range(0, size).map(column), constant);
}

const data = record(lag, 120, 0.1, 3);
const behavior = identify({ ...data, past, horizon, order: 1, raw: true });
const windows = data.u.length - depth + 1;
const samples = data.u.flatMap(([u], t) => [u, data.y[t][0]]);
/** Rows run u(1), y(1), u(2), …, over √N. */
const hankel = range(0, 2 * depth).map((row) =>
  range(0, windows).map((t) => samples[2 * t + row] / windows ** 0.5),
);
const known = samples.slice(40, 40 + 2 * past);
const tracking = (u, y) => [...u.map((value) => R ** 0.5 * value), ...y.map((value) => value - 1)];

function plan(options) {
  const controller = new Controller(behavior, { reference: { u: [0], y: [1] }, Q: 1, R, ...options });
  controller.reset(data.u.slice(20, 20 + past), data.y.slice(20, 20 + past));
  return controller.plan();
}

for (const ridge of [0, 0.02]) {
  test(`tpc chains one-step regressions, with ridge ${ridge}`, () => {
    const gains = range(past, depth).map((t) =>
      leastSquares(hankel.slice(0, 2 * t), hankel[2 * t + 1], ridge),
    );
    function outputs(u) {
      const window = [...known];
      for (const [t, gain] of gains.entries()) window.push(u[t], dot(gain, window));
      return range(past, depth).map((t) => window[2 * t + 1]);
    }
    const u = minimiser((inputs) => tracking(inputs, outputs(inputs)), horizon);
    const found = plan({ method: "tpc", ridge });
    assertClose(found.u, u, 1e-8);
    assertClose(found.y, outputs(u), 1e-8);
  });
}

for (const [beta2, beta3] of [
  [0, 1e3],
  [0.3, 0.05],
]) {
  test(`gamma-ddpc solves its program, with weights ${beta2} and ${beta3}`, () => {
    const future = (channel) => range(past, depth).map((t) => hankel[2 * t + channel]);
    const rows = [...hankel.slice(0, 2 * past), ...future(0), ...future(1)];
    const lower = cholesky(rows.map((a) => rows.map((b) => dot(a, b))));
    function signals(free) {
      const all = lower.slice(2 * past).map((row) => dot(row, [...forward(lower, known), ...free]));
      return [all.slice(0, horizon), all.slice(horizon)];
    }
    const penalties = (free) => free.map((value, i) => value * (i < horizon ? beta2 : beta3) ** 0.5);
    const [u, y] = signals(
      minimiser((free) => [...tracking(...signals(free)), ...penalties(free)], 2 * horizon),
    );
    const found = plan({ method: "gamma-ddpc", beta2, beta3 });
    assertClose(found.u, u, 1e-8);
    assertClose(found.y, y, 1e-8);
  });
}

for (const method of ["tpc", "gamma-ddpc"]) {
  for (const noise of [0, 0.05]) {
    test(`${method}, tuned or not, holds a reference against a load within limits, at noise ${noise}`, () => {
      const fitted = identify({ ...record(lag, 300, noise, 1), past: 4, horizon: 12 });
      const given = { method, reference: { y: [1] }, limits: { u: { min: -1, max: 0.7 } } };
      for (const options of [given, tune(fitted, given).options]) {
        const [controller, plant] = [new Controller(fitted, options), simulator(lag, 0, seeded(1))];
        let [u, y] = [controller.reset([0], [0])];
        for (let t = 0; t < 600; t++) {
          assert.ok(u[0] <= 0.7);
          y = plant([u[0] + 0.2]);
          u = controller.step(u, y);
        }
        assertClose(y, 1, 0.01);
      }
    });
  }
}

test("their weights are checked", () => {
  assertRefused(() => plan({ method: "tpc", ridge: -1 }), "invalid-value", /ridge is -1/);
  assertRefused(() => plan({ method: "gamma-ddpc", beta3: 0 }), "invalid-value", /beta3 is 0/);
});
