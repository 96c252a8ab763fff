import assert from "node:assert/strict";
import { test } from "node:test";
import { Controller, identify, init } from "geodpc";
import { assertRefused } from "../support/checks.js";
import { fourTank, lag, record, simulator, zeros } from "../support/plants.js";
import { seeded } from "../support/random.js";
import { watchMemory } from "../support/wasm-memory.js";

const megabytes = watchMemory();
await init();

const behavior = identify({ ...record(lag, 60, 0.01, 1), past: 3, horizon: 6, order: 1, raw: true });
const rest = zeros(3, 1);

for (const limits of [undefined, { u: { min: -0.5, max: 0.5 } }]) {
  test(`ten million steps ${limits ? "with" : "without"} limits allocate nothing, and repeat their answers`, () => {
    const controller = new Controller(behavior, { reference: { y: 1 }, R: 0.01, center: true, limits });
    let [input] = controller.reset(rest, rest);
    let output = 0;
    // The plant is knocked to the same state at the start of each round.
    function round() {
      output = -3;
      let effort = 0;
      for (let t = 0; t < 100; t++) {
        const applied = input;
        [input] = controller.step(applied, output);
        output = 0.8 * output + 0.5 * applied;
        effort += input * input;
      }
      return effort;
    }
    round();
    const [first, before] = [round(), megabytes()];
    for (let i = 0; i < 100_000; i++) assert.ok(Math.abs(round() - first) < 1e-6 * first);
    assert.ok(Math.abs(output - 1) < 0.1);
    assert.equal(megabytes(), before);
  });
}

const tanks = identify({ ...record(fourTank, 300, 0.01, 1), past: 4, horizon: 12, order: 4 });
/** Quick to design for, and large. */
const bulky = identify({ ...record(fourTank, 2000, 0.01, 1), past: 2, horizon: 4, order: 4, raw: true });
const options = { reference: { y: [1, 1] }, limits: { u: { min: -1, max: 1 } } };

/** Makes enough controllers to push every other one out of the module. */
function crowd() {
  for (let i = 0; i < 150; i++) new Controller(bulky);
}

test("a synchronous sweep of thousands of controllers leaves memory flat, kept or dropped", () => {
  const make = (i) => new Controller(behavior, { reference: { y: 1 + i } });
  const expected = make(0).reset(rest, rest);
  crowd();
  for (let i = 0; i < 1000; i++) make(i);
  const start = megabytes();
  const kept = Array.from({ length: 3000 }, (_, i) => make(i));
  for (const controller of kept) controller.reset(rest, rest);
  for (let i = 0; i < 3000; i++) make(i).reset(rest, rest);
  assert.ok(megabytes() - start < 2 && start < 24, `from ${start} to ${megabytes()} MB`);
  assert.deepEqual(kept[0].reset(rest, rest), expected);
});

const designs = {
  ...Object.fromEntries(
    ["exact", "nominal", "deepc", "ddmpc", "spc", "pid"].map((method) => [method, { ...options, method }]),
  ),
  gradient: { reference: options.reference, method: "gradient", maxIterations: 50 },
  adapt: { ...options, adapt: true },
};

for (const [name, design] of Object.entries(designs)) {
  test(`${name} gives the same bits when other controllers push it out of the module`, () => {
    function loop(interruptions) {
      const controller = new Controller(tanks, design);
      const plant = simulator(fourTank, 0.01, seeded(2));
      const inputs = [controller.reset(zeros(4, 2), zeros(4, 2))];
      for (let t = 0; t < 60; t++) {
        if (t === 10) controller.setReference({ y: Array.from({ length: 30 }, (_, i) => [i / 30, 0.5]) });
        if (interruptions.includes(t)) crowd();
        inputs.push(controller.step(inputs.at(-1), plant(inputs.at(-1))));
      }
      return [inputs, controller.plan(), controller.health()];
    }
    assert.deepEqual(loop([25]), loop([]));
  });
}

test("a controller that is disposed of says so", () => {
  const controller = new Controller(behavior);
  controller.reset(rest, rest);
  controller[Symbol.dispose]();
  controller[Symbol.dispose]();
  assertRefused(() => controller.step(0, 0), "not-ready", /disposed/);
  assertRefused(() => controller.plan(), "not-ready", /disposed/);
});

test("controllers that take turns come to stay in the module", () => {
  crowd();
  const start = megabytes();
  const fleet = Array.from({ length: 3000 }, () => new Controller(behavior));
  for (const controller of fleet) controller.reset(rest, rest);
  const round = () => fleet.map((controller) => controller.step(0, 0));
  for (let i = 0; i < 3; i++) round();
  const settled = megabytes();
  round();
  assert.ok(settled > start + 4, `from ${start} to ${settled} MB`);
  assert.equal(megabytes(), settled);
});
