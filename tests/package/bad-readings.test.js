import assert from "node:assert/strict";
import { test } from "node:test";
import { diagnose, identify, init } from "geodpc";
import { assertClose, assertRefused } from "../support/checks.js";
import { seeded } from "../support/random.js";
import { binary, filtered, lagged, noisy, series } from "../support/signals.js";

await init();

const random = seeded(1);
const u = binary(600, 8, random);
const exact = noisy(lagged(u, 10, { delay: 2 }), 0, random, 20);
const y = noisy(exact, 0.02, random);
const names = { u: ["power"], y: ["temp"] };
const spoil = (signal, rows, wrong) => signal.map((value, t) => (rows.includes(t) ? wrong(value) : value));

for (const [name, signal, rows, wrong, clean, tolerance] of [
  ["a marker", "y", [300], () => -9999, y, 0.01],
  ["markers at both ends", "y", [0, 599], () => -9999, y, 0.01],
  ["many markers", "y", series(60, (k) => 10 * k + 3), () => -9999, y, 0.01],
  ["a long overload", "y", series(80, (k) => 200 + k), () => 9.9e37, y, 0.01],
  ["dropouts", "y", [50, 51, 52, 420], () => 0, y, 0.01],
  ["spikes within the range", "y", [100, 101, 400], (value) => value + 0.6, y, 0.01],
  ["a marker in the input", "u", [100], () => -9999, u, 0.01],
  ["zeros at the end of exact data", "y", [597, 598, 599], () => 0, exact, 1e-6],
  ["small errors at the end of exact data", "y", [597, 598, 599], (value) => value + 0.3, exact, 1e-6],
]) {
  test(`${name}: found, named and left out`, () => {
    const behavior = identify({ u, y, names, [signal]: spoil(clean, rows, wrong) });
    assert.deepEqual(
      behavior.badReadings.map((reading) => [reading.signal, reading.row]),
      rows.map((row) => [signal, row]),
    );
    assert.equal(behavior.warnings.length, 1);
    assert.match(behavior.warnings[0], new RegExp(`^"${names[signal]}" has .* rows? ${rows[0]}`));
    assertClose(behavior.offset[1], 20, 0.01);
    assertClose(diagnose(behavior).responses[0].gain.value, 1, tolerance);
  });
}

const pulse = series(300, (t) => Number(t >= 50 && t < 53));
const late = series(300, (t) => Number(t >= 285));
for (const [name, log] of [
  ["heavy noise", { u, y: noisy(exact, 0.5, random) }],
  ["a jump that stays", { u, y: y.map((value, t) => value + Number(t > 300)) }],
  ["the answer to a pulse", { u: pulse, y: noisy(lagged(pulse, 1, { delay: 4 }), 0.001, random) }],
  ["the answer to a late step", { u: late, y: noisy(lagged(late, 0.3), 0.001, random) }],
  ["a coarse sensor", { u, y: exact.map((value) => Math.round(4 * value) / 4) }],
  ["an input at the top of its range", { u: u.map((value) => (value > 0 ? 65535 : 0)), y }],
]) {
  test(`${name} is no bad reading`, () => assert.equal(identify(log).badReadings, undefined));
}

const step = series(300, (t) => Number(t > 20));
for (const [name, log, message] of [
  ["time", { u, y: series(600, (t) => t / 10) }, /^"temp" rises steadily .* like time/],
  ["uneven time", { u, y: series(600, (t) => t + 0.1 * random.uniform()) }, /^"temp" rises steadily/],
  ["swapped columns", { u: y, y: u }, /"temp" is useless: "power" answers to it.* swapped/],
  ["a swapped step test", { u: noisy(lagged(step, 25), 0.01, random), y: step }, /swapped/],
  ["noise", { u, y: series(600, random.normal) }, /"temp" is useless.* right columns/],
  ["an unrelated drift", { u, y: filtered([1], [1, -1], series(600, random.normal)) }, /"temp" is useless/],
]) {
  test(`${name} for an output: the warning names the mistake`, () => {
    assert.match(identify({ ...log, names }).warnings.join("\n"), message);
  });
}

test("time for an input is refused as such", () => {
  assertRefused(
    () => identify({ u: u.map((value, t) => [value, t]), y }),
    "insufficient-data",
    /input 1 .* time column/,
  );
});

test("a window that would take minutes is refused", () => {
  const long = { u: binary(5000, 1, random), y: series(5000, random.normal), past: 300, horizon: 700 };
  assertRefused(() => identify(long), "too-large", /2000 rows.* limit is 1400/);
});
