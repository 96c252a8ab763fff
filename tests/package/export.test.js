// The C runtime against the Rust one, with the host's compiler.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Controller, exportC, identify, init, presets, runExperiment } from "geodpc";
import { build, compile, strict, writeFiles } from "../support/c.js";
import { seeded } from "../support/random.js";

await init();

/** Random lags with dead times and offsets, from each of `sources` to each output. */
function randomPlant(random, sources, outputs) {
  const path = (i, j) => ({
    pole: 0.6 + 0.3 * random(),
    gain: i === j ? 1 + random() : random() - 0.5,
    delay: Math.floor(3 * random()),
  });
  const paths = Array.from({ length: outputs }, (_, i) =>
    Array.from({ length: sources }, (_, j) => path(i, j)),
  );
  return () => {
    const [states, history] = [paths.map((row) => row.map(() => 0)), []];
    return (values) => {
      const y = states.map((row) => row.reduce((sum, x) => sum + x, 20 + 0.03 * (random() - 0.5)));
      history.unshift(values);
      for (const [i, row] of paths.entries()) {
        for (const [j, { pole, gain, delay }] of row.entries()) {
          states[i][j] = pole * states[i][j] + (1 - pole) * gain * ((history[delay]?.[j] ?? 5) - 5);
        }
      }
      return y;
    };
  };
}

function problem(seed, [inputs, disturbances, outputs], settings) {
  const random = seeded(seed).uniform;
  const create = randomPlant(random, inputs + disturbances, outputs);
  const rows = Array.from({ length: 300 }, () =>
    Array.from({ length: inputs + disturbances }, () => 4 + 2 * random()),
  );
  const [u, d] = [rows.map((row) => row.slice(0, inputs)), rows.map((row) => row.slice(inputs))];
  const behavior = identify({ u, y: rows.map(create()), d: disturbances ? d : undefined, ...settings });
  return { behavior, create, inputs, disturbances, outputs };
}

/** A loop under the package, with a load, gaps, a wild reading and new references, one of them out of reach. */
function loop({ behavior, create, inputs, disturbances, outputs }, options) {
  const [controller, plant, calls, expected] = [new Controller(behavior, options), create(), [], []];
  let u = Array(inputs).fill(5);
  for (let t = 0; t < 130; t++) {
    const d = Array(disturbances).fill(t > 20 ? 5.3 : 5);
    const y = plant([...u.map((value) => value + (t > 50 ? 0.15 : 0)), ...d]);
    if (t % 17 === 9) y[0] = null;
    if (t === 33) y[0] = -9999;
    if (t === 70 || t === 100) {
      const reference = Array(outputs).fill(t === 70 ? 26 : 19.7);
      controller.setReference({ y: reference });
      calls.push({ call: "reference", y: reference });
    }
    calls.push({ call: t === 0 ? "reset" : "step", u, y, d });
    const given = disturbances ? d : undefined;
    u = t === 0 ? controller.reset([u], [y], given && [given]) : controller.step(u, y, given);
    expected.push(u);
  }
  return { calls, expected };
}

function assertReplays(each, options, precision = "double", tolerance = 1e-8) {
  const { calls, expected } = loop(each, options);
  const { folder, run } = build(exportC(each.behavior, options, { name: "plant", precision }).files);
  const found = run(calls);
  rmSync(folder, { recursive: true });
  const all = expected.flat();
  const miss = Math.max(...found.flatMap(({ u }) => u).map((value, i) => Math.abs(value - all[i])));
  assert.ok(miss <= tolerance * (Math.max(...all) - Math.min(...all)), `${JSON.stringify(options)}: ${miss}`);
  assert.equal(found[33].status & 2, 2, "the wild reading is reported");
  return found;
}

const reference = { y: 20.5 };
const inputLimits = { u: { min: 4.4, max: 5.7 } };
const allLimits = { ...inputLimits, du: { min: -0.2, max: 0.2 }, y: { max: 20.6 } };
const window = { past: 5, horizon: 10 };
const single = problem(1, [1, 0, 1], window);

test("the law on a model replays the package on random plants", () => {
  const shapes = [
    [1, 1, 1],
    [2, 0, 2],
    [2, 0, 1],
    [1, 0, 2],
  ];
  const found = assertReplays(single, { reference });
  assert.deepEqual(
    found.slice(0, 33).map(({ status }) => status),
    Array(33).fill(0),
  );
  for (const [seed, shape] of shapes.entries()) {
    const limits = seed % 2 ? inputLimits : allLimits;
    assertReplays(problem(seed + 2, shape, window), { reference, limits, offsetFree: seed !== 2 });
  }
});

test("so do the laws on a window, and PID", () => {
  const [direct, disturbed] = [
    [1, 0, 1],
    [1, 1, 1],
  ].map((shape) => problem(7, shape, { ...window, estimator: "svd" }));
  assertReplays(disturbed, { reference });
  assertReplays(disturbed, { reference, limits: allLimits, method: "deepc" });
  assertReplays(disturbed, { reference, limits: allLimits, method: "pid" });
  assertReplays(direct, { reference, limits: allLimits });
  assertReplays(direct, { reference, limits: inputLimits, method: "ddmpc", offsetFree: false });
  assertReplays(direct, { reference: { u: 5.2, y: 20.5 }, method: "tpc", center: false });
});

test("in float it stays close, and within limits that a float cannot hold", () => {
  for (const options of [{}, { rho: 0 }, { terminal: 10 }]) {
    const found = assertReplays(single, { reference, limits: inputLimits, ...options }, "float", 5e-3);
    assert.ok(found.every(({ u }) => u[0] >= 4.4 && u[0] <= 5.7));
  }
});

test("whatever comes in, the input keeps to its limits and the loop recovers", () => {
  for (const precision of ["double", "float"]) {
    const { files } = exportC(
      single.behavior,
      { reference, limits: allLimits },
      { name: "plant", precision },
    );
    const { folder, run } = build(files);
    const odd = ["nan", "inf", "-inf", 1e300, -1e38, 1e14, 0];
    const calls = odd.flatMap((u) => odd.map((y) => ({ call: u === y ? "reset" : "step", u: [u], y: [y] })));
    const sound = [
      { call: "reference", y: ["nan"] },
      { call: "reset", u: [5], y: [20] },
    ];
    const found = run([...calls, ...sound]);
    assert.ok(found.every(({ u }) => u[0] >= 4.4 && u[0] <= 5.7));
    assert.ok(found[0].status & 8);
    assert.deepEqual(found.at(-1), run(sound.slice(1))[0]);
    rmSync(folder, { recursive: true });
  }
});

test("two controllers pass their replay tests in one program, and compile as C++ with their sketches", () => {
  const paper = runExperiment({ ...presets["double-integrator-0.1"], controllers: [] }).behavior;
  const named = { ...single.behavior, names: { u: ["*/ geodpc_ ??/\n#error"], y: ["°C"] } };
  const folder = writeFiles({
    ...exportC(paper, { reference: { y: 1 }, limits: { u: { max: 0.2 } } }, { name: "cart" }).files,
    ...exportC(named, { reference, limits: inputLimits }, { name: "oven", precision: "float" }).files,
    "Arduino.h": `#include <math.h>
      struct { void begin(long) {} template <class T> void print(T) {} void println(int) {} } Serial;
      unsigned long micros();`,
  });
  for (const [main, other] of [
    ["cart", "oven"],
    ["oven", "cart"],
  ]) {
    const sources = ["cart.c", "oven.c", "cart_replay.c", "oven_replay.c"];
    compile(folder, [
      "-std=c99",
      ...strict,
      `-D${other.toUpperCase()}_NO_MAIN`,
      ...sources,
      "-lm",
      "-o",
      main,
    ]);
    assert.match(execFileSync(join(folder, main), { encoding: "utf8" }), /^passed/);
    compile(folder, ["-x", "c++", "-fsyntax-only", ...strict, `${main}.c`], "c++");
    compile(folder, ["-x", "c++", "-fsyntax-only", "-include", "Arduino.h", `${main}.ino`], "c++");
  }
  rmSync(folder, { recursive: true });
});

test("it says what it takes, and refuses what it cannot export", () => {
  const { files, flash, ram } = exportC(single.behavior, { limits: inputLimits }, { precision: "float" });
  assert.deepEqual(files["controller.c"].match(/#include .*/g), [
    '#include "controller.h"',
    "#include <math.h>",
    "#include <string.h>",
  ]);
  assert.ok(flash > 2000 && flash < 32_000 && ram > 200 && ram < 4000);
  assert.match(exportC(single.behavior, { reference: { y: [[20], [21]] } }).warnings.join(), /no preview/);
  const refusals = [
    [{ method: "gradient" }, {}, /Algorithm 1/],
    [{ adapt: true }, {}, /^adapt/],
    [{}, { name: "my oven" }, /^name/],
    [{}, { precision: "half" }, /^precision/],
  ];
  for (const [options, settings, message] of refusals) {
    assert.throws(() => exportC(single.behavior, options, settings), { name: "GeodpcError", message });
  }
});
