import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";
import { Controller, identify, init } from "geodpc";
import { lag, record, zeros } from "../support/plants.js";
import { watchMemory } from "../support/wasm-memory.js";

const megabytes = watchMemory();
await init();

const behavior = identify({ ...record(lag, 60, 0.01, 1), past: 3, horizon: 6, order: 1 });
const rest = zeros(3, 1);

for (const limits of [undefined, { u: { min: -0.5, max: 0.5 } }]) {
  test(`ten million steps ${limits ? "with" : "without"} limits allocate nothing, and repeat their answers`, () => {
    const controller = new Controller(behavior, { reference: { y: 1 }, limits });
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

test("100,000 controllers made and dropped leave memory flat", async () => {
  const make = () => new Controller(behavior, { reference: { y: 1 } });
  const expected = make().reset(rest, rest);
  const start = megabytes();
  const kept = Array.from({ length: 2000 }, make);
  const ifAllLeaked = ((megabytes() - start) * 100_000) / kept.length;
  for (let i = 0; i < 100_000; i++) {
    assert.deepEqual(make().reset(rest, rest), expected);
    if (i % 100 === 0) await setImmediate();
  }
  const grown = megabytes() - start;
  assert.ok(grown < ifAllLeaked / 4, `grew by ${grown} MB; a leak would take ${ifAllLeaked} MB`);
  assert.deepEqual(kept[0].reset(rest, rest), expected);
});
