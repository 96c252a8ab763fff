import assert from "node:assert/strict";
import { test } from "node:test";
import { Controller, init, presets, runExperiment } from "geodpc";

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
