import assert from "node:assert/strict";
import { test } from "node:test";
import { analyze, Controller, identify, init, subspaceDistance } from "geodpc";
import { givenCases } from "../../bench/process/cases.js";
import { costAfterChange, liveLoop, logAtGain, longHold, scales } from "../../bench/process/changing.js";
import { assertClose, assertRefused } from "../support/checks.js";
import { fourTank, lag, record, simulator } from "../support/plants.js";
import { seeded } from "../support/random.js";

await init();

const one = givenCases().find(({ name }) => name === "two lags and a delay, prbs");
const behavior = identify(one.log);
const { settling, load } = scales(one);
const create = (options, from = behavior) =>
  new Controller(from, { ...one.options, adapt: true, ...options });
const status = (controller) => controller.health().adaptation;

function steps(run, count, change) {
  for (let k = 1; k <= count; k++) run(settling, { level: k % 2, ...change });
}

for (const method of ["exact", "pid"]) {
  for (const gain of [3, 1 / 3]) {
    test(`${method} learns a gain of ${gain.toFixed(2)}, and then does as well as on a new log`, () => {
      const controller = create({ method });
      const cost = costAfterChange(one, controller, { gain });
      const fresh = costAfterChange(one, create({ method, adapt: false }, identify(logAtGain(one, gain))), {
        gain,
      });
      assertClose(status(controller).gains, gain, 0.15);
      assert.ok(cost < 1.25 * fresh, `${cost} against ${fresh}`);
      assert.equal(status(controller).state, "learning");
      assert.deepEqual(controller.plan().adaptation, status(controller));
    });
  }

  for (const delay of [8, -8]) {
    test(`${method} learns a dead time that changes by ${delay}`, () => {
      const late = { ...one.log, u: one.log.u.slice(8), y: one.log.y.slice(0, -8) };
      const controller = create({ method }, identify(late));
      steps(liveLoop(one, controller), 8, { delay: 8 + delay });
      assert.deepEqual(status(controller).delays, [delay]);
      assertClose(status(controller).gains, 1, 0.15);
    });
  }
}

test("of two inputs, it finds the one that changed", () => {
  const fitted = identify(record(fourTank, 600, 0.002, 1));
  const [controller, plant] = [
    new Controller(fitted, { adapt: true }),
    simulator(fourTank, 0.002, seeded(2)),
  ];
  let u = controller.reset([[0, 0]], [[0, 0]]);
  for (let t = 0; t < 1500; t++) {
    if (t % 100 === 0) controller.setReference({ y: [0.2 * (t % 200 ? 1 : 0), 0.2 * (t % 300 ? 0 : 1)] });
    u = controller.step(u, plant([u[0], 0.5 * u[1]]));
  }
  assertClose(status(controller).gains, [1, 0.5], 0.1);
});

test("a loop that a new gain sets oscillating calms down at its reference", () => {
  const worst = (adapt) => {
    const run = liveLoop(one, create({ adapt }));
    run(15 * settling, { gain: 6 });
    return run(settling, { gain: 6 }).worst;
  };
  assert.ok(worst(false) > 1);
  assert.ok(worst(true) < 0.2);
});

test("load steps and wild readings at one reference change nothing", () => {
  const controller = create();
  assert.deepEqual(longHold(one, controller, 20_000), longHold(one, create({ adapt: false }), 20_000));
  assert.equal(status(controller).updates, 0);
  assert.ok(controller.save().adaptation.samples.length < 20 * settling);
});

test("a load step beside each step of the reference is not taken for a new gain", () => {
  const controller = create();
  const run = liveLoop(one, controller);
  for (let k = 1; k <= 12; k++) {
    run(2 * k, { level: k % 2, load: load * ((k - 1) % 2) });
    run(2 * settling, { level: k % 2, load: load * (k % 2) });
  }
  assert.equal(status(controller).updates, 0);
});

test("it says why it is frozen", () => {
  const controller = create();
  const run = liveLoop(one, controller);
  run(6 * settling);
  assert.equal(status(controller).state, "frozen");
  assert.match(status(controller).reason, /sits at its reference/);
  run(6 * settling, { reading: () => null });
  assert.match(status(controller).reason, /missing/);
  assert.equal(create({ adapt: false }).health().adaptation, undefined);
});

test("an actuator that has all but failed leaves the law as it is, with a warning", () => {
  const controller = create({ limits: {} });
  steps(liveLoop(one, controller), 6, { gain: 0.02 });
  assert.equal(status(controller).updates, 0);
  assert.match(controller.warnings.join(), /check the actuator/);
});

test("a quick oscillation is taken neither for wild readings nor for a dead time", () => {
  const options = {
    method: "pid",
    pid: { kp: 1.5, ki: 0.5 },
    limits: { u: { min: -1, max: 1 } },
    adapt: true,
  };
  const controller = new Controller(identify(record(lag, 300, 0.01, 1)), options);
  const plant = simulator(lag, 0.01, seeded(1));
  let u = controller.reset([0], [0]);
  for (let t = 0; t < 400; t++) u = controller.step(u, plant([4 * u[0]]));
  assertClose(status(controller).gains, 4, 0.05);
  assert.deepEqual(status(controller).delays, [0]);
});

test("a law that would be unstable is not swapped in", () => {
  // Over so short a horizon the law cancels this plant's unstable zero, so the inputs here are by hand.
  const inverse = {
    A: [
      [0.8, 0],
      [0, 0.3],
    ],
    B: [[1], [1]],
    C: [[1, -2]],
  };
  const fitted = identify({ ...record(inverse, 300, 0.01, 1), past: 3, horizon: 2 });
  const options = { method: "nominal", terminal: 0, R: 1e-6, limits: { u: { min: -1, max: 1 } } };
  assert.equal(analyze(fitted, options).verdict, "unstable");
  const [controller, plant] = [
    new Controller(fitted, { ...options, adapt: true }),
    simulator(inverse, 0.01, seeded(1)),
  ];
  controller.reset([0], [0]);
  for (let t = 0; t < 400; t++) {
    const u = t % 30 < 15 ? 1 : -1;
    controller.step([u], plant([2 * u]));
  }
  assert.equal(status(controller).updates, 0);
  assert.match(controller.warnings.join(), /would be unstable/);
});

test("a finite window that the dead time has outgrown is kept, with a warning", () => {
  const fitted = identify({ ...record(lag, 300, 0.01, 1), past: 3, horizon: 6 });
  const controller = new Controller(fitted, {
    terminal: 10,
    limits: { u: { min: -1, max: 1 } },
    adapt: true,
  });
  const [plant, inTransit] = [simulator(lag, 0.01, seeded(1)), Array(12).fill([0])];
  let u = controller.reset([0], [0]);
  for (let t = 0; t < 400; t++) {
    if (t % 40 === 0) controller.setReference({ y: [t % 80 ? 0 : 1] });
    inTransit.push(u);
    u = controller.step(u, plant(inTransit.shift()));
  }
  assert.equal(status(controller).updates, 0);
  assert.match(controller.warnings.join(), /outgrown/);
});

for (const method of ["exact", "pid"]) {
  test(`${method} swaps its law without a bump`, () => {
    const controller = create({ method });
    const run = liveLoop(one, controller);
    const [moves, swaps] = [[], []];
    let last = one.plant.rest.u[0];
    function onStep([u]) {
      if (status(controller).updates > swaps.length) swaps.push(moves.length);
      moves.push(Math.abs(u - last));
      last = u;
    }
    run(settling, { onStep });
    run(4 * settling, { level: 1, gain: 0.5, onStep });
    assert.ok(swaps.length > 0);
    const [bump, level] = [Math.max(...moves.slice(swaps[0], swaps[0] + 3)), last - one.plant.rest.u[0]];
    assert.ok(bump < 0.05 * level, `${bump} at ${level}`);
  });
}

for (const method of ["refit", "great", "gerost"]) {
  test(`${method} moves the subspace towards the plant's, and survives save and restore`, () => {
    const fitted = identify({ ...record(lag, 300, 0.01, 1), past: 4, horizon: 10 });
    const truth = fitted.basis.map((row, i) => row.map((value) => (i % 2 ? 0.5 : 1) * value));
    const start = () => new Controller(fitted, { adapt: { method } });
    const [controller, plant] = [start(), simulator(lag, 0.01, seeded(2))];
    let twin = start();
    let [u] = [controller, twin].map((each) => each.reset([0], [0]));
    for (let t = 0; t < 600; t++) {
      if (t % 70 === 0) twin = Controller.restore(JSON.parse(JSON.stringify(twin.save())));
      if (t % 25 === 0) for (const each of [controller, twin]) each.setReference({ y: [t % 50 ? 0 : 1] });
      const y = plant([0.5 * u[0]]);
      const again = twin.step(u, y);
      u = controller.step(u, y);
      assert.deepEqual(again, u);
    }
    const [before, after] = [fitted, controller.save().behavior].map(({ basis }) =>
      subspaceDistance(basis, truth),
    );
    assert.ok(after < (method === "refit" ? 0.2 : 0.9) * before, `${before} to ${after}`);
  });
}

test("what cannot adapt is refused", () => {
  assertRefused(
    () => create({ method: "deepc" }),
    "invalid-value",
    /adapt is not possible with method "deepc"/,
  );
  assertRefused(() => create({ method: "pid", adapt: { method: "great" } }), "invalid-value", /adapt/);
  const saved = create().save();
  saved.adaptation.samples = [1];
  assertRefused(() => Controller.restore(saved), "invalid-shape", /adaptation does not fit/);
});
