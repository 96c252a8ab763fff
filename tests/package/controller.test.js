import assert from "node:assert/strict";
import { test } from "node:test";
import { Controller, identify, init, tune } from "geodpc";
import { assertRefused } from "../support/checks.js";
import { fourTank, record, simulator, zeros } from "../support/plants.js";
import { seeded } from "../support/random.js";

await init();

const data = record(fourTank, 300, 0.002, 1);
const window = { past: 4, horizon: 12, order: 4 };
const behavior = identify({ ...data, ...window });
const options = {
  reference: { y: [0.3, 0.4] },
  offsetFree: true,
  limits: { u: { min: -1, max: 1 }, du: { max: 0.3 } },
};
const rest = zeros(4, 2);

function started(from, settings) {
  const controller = new Controller(from, settings);
  controller.reset(rest, rest);
  return controller;
}

/** The inputs of a closed loop, with `between` called before each step. */
function loop(controller, between = () => {}) {
  const plant = simulator(fourTank, 0.002, seeded(2));
  const inputs = [controller.plan().u[0]];
  for (let t = 0; t < 40; t++) {
    between(controller);
    inputs.push(controller.step(inputs[t], plant(inputs[t])));
  }
  return [inputs, controller.plan()];
}

const refusals = [
  [(c) => c.step([0, 0], [1, Number.NaN]), "invalid-value", /y is NaN on channel 1/],
  [(c) => c.step([Number.POSITIVE_INFINITY, 0], [1, 1]), "invalid-value", /u is inf.* on channel 0/i],
  [(c) => c.step([9, 9], [1]), "invalid-shape", /y is an array of 1; expected an array of 2/],
  [(c) => c.step([9, "9"], [1, 1]), "invalid-type", /u\[1\] is a string/],
  [(c) => c.reset(data.u.slice(0, 4), data.y.slice(0, 3)), "invalid-shape", /yPast/],
  [(c) => c.reset(data.u.slice(0, 4), [...data.y.slice(0, 3), [0, Number.NaN]]), "invalid-value", /yPast/],
  [(c) => c.setReference({ u: [5, 5], y: [1, 2, 3] }), "invalid-shape", /y/],
  [(c) => c.setReference({ y: [1, 2], z: 1 }), "unknown-option", /z/],
];

for (const method of ["exact", "gradient", "nominal", "deepc", "ddmpc", "spc"]) {
  const settings = {
    ...options,
    method,
    ...(method === "gradient" && { limits: undefined, maxIterations: 50 }),
  };

  test(`a refused call leaves ${method} as it was`, () => {
    const pester = (controller) => {
      for (const [call, code, message] of refusals) assertRefused(() => call(controller), code, message);
      assert.throws(() => controller.step([1, 1], [Number.MAX_VALUE, -Number.MAX_VALUE]), {
        name: "GeodpcError",
      });
    };
    assert.deepEqual(loop(started(behavior, settings), pester), loop(started(behavior, settings)));
  });

  test(`${method} is the same from a behavior that went through JSON`, () => {
    const copy = JSON.parse(JSON.stringify(behavior));
    assert.deepEqual(loop(started(copy, settings)), loop(started(behavior, settings)));
  });
}

test("a step before reset is refused", () => {
  assertRefused(() => new Controller(behavior).step([0, 0], [0, 0]), "not-ready", /reset/);
  assertRefused(() => new Controller(behavior).plan(), "not-ready", /reset/);
});

test("typed arrays do as arrays do", () => {
  const typed = (rows) => rows.map((row) => Float64Array.from(row));
  assert.deepEqual(identify({ u: typed(data.u), y: typed(data.y), ...window }), behavior);
  const input = started(behavior, options).step(Float32Array.of(0.5, 0), Int16Array.of(1, 0));
  assert.deepEqual(input, started(behavior, options).step([0.5, 0], [1, 0]));
});

test("results belong to the caller, and a controller outlives the growth of wasm memory", () => {
  const expected = loop(started(behavior, options));
  const controller = started(behavior, options);
  controller.plan().u[0].fill(99);
  identify({ ...record(fourTank, 200_000, 0.002, 3), ...window });
  assert.deepEqual(loop(controller), expected);
});

test("an array that throws when read leaves the controller working", () => {
  const hostile = new Proxy(zeros(4, 2), {
    get: (rows, key) => (key === "1" ? assert.fail("read") : rows[key]),
  });
  const pester = (controller) =>
    assert.throws(() => controller.reset(hostile, rest), { name: "GeodpcError" });
  assert.deepEqual(loop(started(behavior, options), pester), loop(started(behavior, options)));
});

test("what a progress callback throws reaches the caller as it is", () => {
  const onProgress = () => {
    throw "cancelled";
  };
  assert.throws(
    () => tune(behavior, {}, { onProgress }),
    (thrown) => thrown === "cancelled",
  );
});
