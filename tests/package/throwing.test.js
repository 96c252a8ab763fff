import assert from "node:assert/strict";
import { test } from "node:test";
import { Controller, identify, init, presets, runExperiment, tune } from "geodpc";
import { lag, record } from "../support/plants.js";

await init();
const experiment = { ...presets["double-integrator-0.1"], controllers: [{}] };

test("what a progress callback throws comes out as it is", () => {
  const onProgress = () => {
    throw "cancel";
  };
  assert.throws(
    () => runExperiment(experiment, { onProgress }),
    (thrown) => thrown === "cancel",
  );
});

const data = { ...record(lag, 60, 0.01, 1), past: 3, horizon: 6, order: 1 };
const longCalls = {
  identify: (settings) => identify(data, settings),
  tune: (settings) => tune(identify(data), {}, settings),
  runExperiment: (settings) => runExperiment({ ...experiment, controllers: [{}, {}] }, settings),
};

for (const [name, run] of Object.entries(longCalls)) {
  test(`${name} reports rising progress, stops at a throw, and works afterwards`, () => {
    const shares = [];
    const expected = run({ onProgress: (share) => shares.push(share) });
    assert.deepEqual(
      shares,
      shares.toSorted((a, b) => a - b),
    );
    assert.equal(shares.at(-1), 1);
    for (const last of [1, Math.ceil(shares.length / 2), shares.length]) {
      let heard = 0;
      const onProgress = () => assert.notEqual(++heard, last, "enough");
      assert.throws(() => run({ onProgress }), { message: "enough" });
      assert.equal(heard, last);
    }
    assert.deepEqual(run(), expected);
  });
}

test("an array that throws when read is refused, and the controller goes on", () => {
  const { behavior, lead } = runExperiment(experiment);
  const controller = new Controller(behavior);
  const first = controller.reset(lead.u, lead.y);
  for (const fault of ["length", "3"]) {
    const get = (target, key) => (key === fault ? assert.fail("unreadable") : target[key]);
    assert.throws(() => controller.reset(new Proxy(lead.u, { get }), lead.y), {
      name: "GeodpcError",
      message: /^uPast throws/,
    });
  }
  assert.deepEqual(controller.reset(lead.u, lead.y), first);
});
