import assert from "node:assert/strict";
import { test } from "node:test";
import { Controller, init, presets, runExperiment, subspaceDistance } from "geodpc";
import { assertRefused } from "../support/checks.js";

test("calls wait for init, which can be repeated after a failure and after a success", async () => {
  assertRefused(() => runExperiment(presets.thermal), "not-ready", /await init\(\)/);
  assertRefused(() => new Controller({}), "not-ready", /await init\(\)/);
  for (const source of [new Uint8Array(8), 7, Symbol("s")]) {
    await assert.rejects(init(source), { name: "GeodpcError", code: "not-ready" });
  }
  await Promise.all([init(), init()]);
  await init();
  assert.ok(Math.abs(subspaceDistance([[1], [0]], [[1], [1]]) - Math.SQRT1_2) < 1e-15);
});
