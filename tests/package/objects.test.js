import assert from "node:assert/strict";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { Controller, identify, init, presets, runExperiment, tune } from "geodpc";
import { assertRefused } from "../support/checks.js";
import { lag, record, zeros } from "../support/plants.js";

await init();
const data = { ...record(lag, 60, 0.01, 1), past: 3, horizon: 6, order: 1 };
const behavior = identify(data);
const experiment = { ...presets["double-integrator-0.1"], steps: 5, controllers: [{}] };
const rest = zeros(3, 1);
const firstInput = (options) => new Controller(behavior, options).reset(rest, rest);

/** An instance whose class has these properties. */
function instance(descriptors, own = {}) {
  class Options {}
  Object.defineProperties(Options.prototype, descriptors);
  return Object.assign(new Options(), own);
}
const described = (fields, describe) =>
  Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, describe(value)]));

/** Ways to hold the same fields. */
const readable = {
  "class fields": (fields) => instance({}, fields),
  "class fields beside helpers": (fields) =>
    instance({ span: { get: () => new Map() }, fails: { get: assert.fail }, print: { value() {} } }, fields),
  getters: (fields) => instance(described(fields, (value) => ({ get: () => value }))),
  "inherited fields": (fields) => Object.create(fields),
  "fields inherited from no prototype": (fields) => Object.create(Object.assign(Object.create(null), fields)),
  "hidden fields": (fields) =>
    Object.defineProperties(
      {},
      described(fields, (value) => ({ value })),
    ),
  "no prototype": (fields) => Object.assign(Object.create(null), fields),
  "another realm": (fields) => Object.assign(runInNewContext("({})"), fields),
  "a proxy": (fields) => new Proxy(fields, {}),
  "a tagged class": (fields) => instance({ [Symbol.toStringTag]: { value: "Options" } }, fields),
};

const opaque = {
  "a Map": (fields) => new Map(Object.entries(fields)),
  "a Set": (fields) => new Set(Object.values(fields)),
  "a Promise": (fields) => Promise.resolve(fields),
  "a Date": () => new Date(0),
  "a WeakRef": (fields) => new WeakRef(fields),
  "an ArrayBuffer": () => new ArrayBuffer(8),
  "a URLSearchParams": () => new URLSearchParams("max=1"),
  "an iterable": (fields) => ({ [Symbol.iterator]: () => Object.entries(fields).values() }),
};

/** Each place takes a way to hold fields, and gives a result that depends on them. */
const range = { min: -0.001, max: 0.001 };
const places = {
  options: (hold) => firstInput(hold({ reference: { y: 1 } })),
  limits: (hold) => firstInput({ reference: { y: 1 }, limits: hold({ u: range }) }),
  "limits.u": (hold) => firstInput({ reference: { y: 1 }, limits: { u: hold(range) } }),
  behavior: (hold) => new Controller(hold(behavior), { reference: { y: 1 } }).reset(rest, rest),
  identify: (hold) => runExperiment({ ...experiment, identify: hold({ past: 4, horizon: 9 }) }).runs,
  "controllers[0]": (hold) => runExperiment({ ...experiment, controllers: [hold({ method: "spc" })] }).runs,
  settings: (hold) => runExperiment(experiment, hold({ trace: true })).runs,
};

for (const [place, use] of Object.entries(places)) {
  test(`${place} is read from any object that has its fields, and refused from any other`, () => {
    const expected = use((fields) => fields);
    for (const [name, hold] of Object.entries(readable)) assert.deepEqual(use(hold), expected, name);
    for (const [kind, hold] of Object.entries(opaque)) {
      const message = `${place} is ${kind}; expected an object`;
      assert.throws(() => use(hold), { name: "GeodpcError", code: "invalid-type", message });
    }
  });
}

test("a limit behind a getter holds, also beside plain fields", () => {
  const limits = instance({ u: { get: () => range } }, { y: { max: 10 } });
  assert.ok(firstInput({ reference: { y: 1 } })[0] > 0.1);
  assert.ok(Math.abs(firstInput({ reference: { y: 1 }, limits })[0] - 0.001) < 1e-12);
});

test("a misspelt getter, a misspelt inherited field and a method in place of a value are refused", () => {
  for (const limits of [instance({ uu: { get: () => range } }), Object.create({ uu: range })]) {
    assertRefused(() => firstInput({ limits }), "unknown-option", /^limits\.uu is not a known option/);
  }
  const limits = instance({ u: { value: () => range } }, { y: { max: 10 } });
  assertRefused(() => firstInput({ limits }), "invalid-type", /^limits\.u is a function/);
});

test("null leaves a setting out", () => {
  const expected = runExperiment(experiment);
  assert.deepEqual(runExperiment(experiment, { trace: null, timing: null, onProgress: null }), expected);
  assert.deepEqual(runExperiment(experiment, null), expected);
  assert.deepEqual(identify(data, { onProgress: null }), behavior);
  assert.deepEqual(firstInput(null), firstInput({}));
  assert.deepEqual(tune(behavior, null, { onProgress: null }), tune(behavior));
});
