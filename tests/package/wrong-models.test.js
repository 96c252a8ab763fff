import assert from "node:assert/strict";
import { test } from "node:test";
import { analyze, diagnose, explainWarning, forecast, identify, init } from "geodpc";
import { judge } from "../../bench/identification/judge.js";
import { draw } from "../../bench/identification/logs.js";
import { assertClose } from "../support/checks.js";
import { seeded } from "../support/random.js";
import { binary, filtered, lagged, noisy, series, summed } from "../support/signals.js";

await init();

const codes = ({ warnings }) => warnings.map((text) => explainWarning(text).code);

function fitted(kind, seed) {
  const { plant, u, y } = draw(kind, seed);
  const behavior = identify({ u, y });
  return { behavior, ...judge(plant, diagnose(behavior).responses)[0] };
}

test("a controller that answers within the sample is not taken for feed-through", () => {
  for (const kind of ["PI, large steps", "integrator, PI", "unstable, PI"]) {
    for (const seed of [1, 2, 3]) {
      const { behavior, error } = fitted(kind, seed);
      assert.ok(behavior.model.D.flat().every((term) => term === 0) && error < 0.15, `${kind}: ${error}`);
    }
  }
});

test("an integrator under PI is not taken for backlash or a cycle, and its dead time may be longer than the fit's", () => {
  const all = series(20, (k) => fitted("integrator, PI", 211 + k));
  const kinds = all.map(({ behavior }) => diagnose(behavior).candidates.find(({ chosen }) => chosen).kind);
  assert.deepEqual(new Set(kinds), new Set(["transfer functions"]));
  // Each of these is fitted with a lag in place of its dead time.
  for (const seed of [213, 227, 243]) assert.ok(fitted("integrator, PI", seed).delay, `${seed}`);
});

test("small steps under feedback give the right gain, or a warning", () => {
  const all = series(10, (k) => fitted("PI, small steps", k + 1));
  assert.ok(all.filter(({ behavior, gain }) => gain || behavior.warnings.length > 0).length >= 9);
});

test("a log under a still reference cannot identify the plant, and says which test can", () => {
  for (const seed of [1, 2, 3]) {
    const { behavior } = fitted("PI, still reference", seed);
    assert.match(behavior.warnings[0], /^this log cannot identify the plant.*step the loop's reference/);
    assert.notEqual(analyze(behavior, {}).verdict, "robust");
  }
});

test("nor can a short, unrounded log under slow integral action", () => {
  const random = seeded(1);
  const [u, y] = [[], []];
  let [state, sum] = [0, 0];
  for (const noise of filtered([0.05], [1, -0.9], series(400, random.normal))) {
    y.push(state + noise);
    sum += 0.3 - y.at(-1);
    u.push(0.8 * (0.3 - y.at(-1)) + 0.02 * sum);
    state = 0.93 * state + 0.07 * (u.at(-7) ?? 0);
  }
  assert.deepEqual(codes(identify({ u, y })), ["feedback-only"]);
});

test("true feed-through is kept where the inputs are noisy readings of slow signals", () => {
  const random = seeded(1);
  const [outside, inside] = series(2, () => filtered([0.3], [1, -0.96], series(1500, random.normal)));
  const flux = summed(
    lagged(outside, 6, { gain: -0.3 }),
    lagged(inside, 6, { gain: -0.2 }),
    filtered([0.5], [1], inside),
  );
  const u = outside.map((value, t) => noisy([value, inside[t]], 0.04, random));
  const { responses } = diagnose(identify({ u, y: noisy(flux, 0.05, random) }));
  assertClose(
    [responses[0].gain.value, responses[1].gain.value, responses[1].step[0]],
    [-0.3, 0.3, 0.5],
    0.05,
  );
});

test("a gain that drift may hide is not given with confidence", () => {
  for (const seed of [1, 2, 3]) {
    const random = seeded(seed);
    const u = binary(1200, 8, random);
    const weather = filtered([0.03], [1, -1], series(1200, random.normal));
    const y = noisy(summed(lagged(summed(u, weather), 4), lagged(u, 400, { gain: 4 })), 0.02, random);
    const behavior = identify({ u, y });
    const [{ gain }] = diagnose(behavior).responses;
    assert.ok((gain?.low <= 5 && 5 <= gain.high) || behavior.warnings.length > 0, JSON.stringify(gain));
  }
});

test("a daily cycle does not make a slow gain look known", () => {
  const holds = series(10, (seed) => {
    const random = seeded(seed);
    const u = binary(1344, 8, random);
    const daily = series(1344, (t) => 0.5 * Math.sin((2 * Math.PI * t) / 96));
    const heat = summed(u, daily, filtered([0.06], [1, -1], series(1344, random.normal)));
    const y = noisy(summed(lagged(heat, 4), lagged(u, 250, { gain: 3 })), 0.02, random);
    const { cycles, responses } = diagnose(identify({ u, y }));
    assert.ok(cycles.length > 0, `seed ${seed}`);
    return responses[0].gain?.low <= 4 && 4 <= responses[0].gain.high;
  });
  assert.ok(holds.filter(Boolean).length >= 9, `${holds}`);
});

test("an unstable plant stays unstable under feedback, whatever colour the noise has", () => {
  for (const colour of [
    [1, -0.7],
    [1, -0.95],
    [1, -1.7, 0.8],
  ]) {
    const noise = filtered([0.03], colour, series(600, seeded(1).normal));
    const [u, y] = [[], []];
    let [x, sum] = [0, 0];
    for (let t = 0; t < 600; t++) {
      y.push(x + noise[t]);
      sum += ((Math.floor(t / 110) % 2) - y[t]) / 50;
      u.push(3.5 * (sum - y[t]));
      x = 1.04 * x + 0.04 * (u[t - 1] ?? 0);
    }
    assert.equal(diagnose(identify({ u, y })).responses[0].gain, null, `${colour}`);
  }
});

test("ramps beside steps are more data, and no reason to refuse", () => {
  const motor = (u) => filtered([1], [1, -1], lagged(u, 10, { gain: 0.01, delay: 3 }));
  const inputs = [1, -1].flatMap((sign) => [
    series(300, (t) => sign * 0.02 * t),
    series(100, (t) => (t < 1 ? 0 : sign * 6)),
  ]);
  const random = seeded(1);
  const behavior = identify({ recordings: inputs.map((u) => ({ u, y: noisy(motor(u), 2e-4, random) })) });
  assert.deepEqual([behavior.warnings, diagnose(behavior).responses[0].delay.value], [[], 3]);
});

test("a dead time beyond the limit is named as such", () => {
  const random = seeded(1);
  const u = binary(2000, 40, random);
  const behavior = identify({ u, y: noisy(lagged(u, 20, { delay: 450 }), 0.02, random) });
  assert.deepEqual(codes(behavior), ["long-dead-time"]);
  assert.match(behavior.warnings[0], /about 4[45]\d samples, beyond the limit of 400/);
});

test("the simulation takes nothing from the outputs but its start", () => {
  const random = seeded(1);
  const u = binary(400, 20, random);
  const y = lagged(lagged(u, 150), 5);
  const behavior = identify({ u, y: noisy(y, 0.002, random) });
  const [first, second] = [y, y.map((value, t) => value + t / 100)].map((y) => forecast(behavior, { u, y }));
  assert.deepEqual(first.simulated, second.simulated);
});

test("the diagnosis names the candidates, and says why one won", () => {
  const { u, y } = draw("2×2, shared states", 1);
  const { candidates } = diagnose(JSON.parse(JSON.stringify(identify({ u, y }))));
  const chosen = candidates.filter((candidate) => candidate.chosen);
  assert.equal(candidates[0].kind, "transfer functions");
  assert.deepEqual(
    chosen.map(({ kind, states, score }) => [kind, states, score]),
    [["state space", 3, 0]],
  );
  assert.match(chosen[0].reason, /least score/);
});

/** A lag with a gain of 1 and two samples of dead time, under `law`. */
function underControl(seed, noise, law) {
  const random = seeded(seed);
  const [u, y] = [[], []];
  let state = 0;
  for (let t = 0; t < 500; t++) {
    y.push(state + noise * random.normal());
    u.push(law(y[t], t));
    state = 0.9 * state + 0.1 * (u[t - 2] ?? 0);
  }
  return identify({ u, y });
}

test("a smooth reference does not hide the controller", () => {
  const sweep = (t) => Math.sin(0.01 * t + 0.0003 * t * t);
  const sines = (t) => [0.02, 0.05, 0.11, 0.3, 0.7].reduce((sum, rate) => sum + 0.4 * Math.sin(rate * t), 0);
  for (const reference of [sweep, sines]) {
    for (const noise of [0.005, 0.02, 0.08]) {
      const behavior = underControl(1, noise, (y, t) => 1.2 * (reference(t) - y));
      const [{ gain, step }] = diagnose(behavior).responses;
      assertClose([step[0], gain.value], [0, 1], 0.1);
    }
  }
});

test("a proportional controller about a still reference is not taken for the plant", () => {
  for (const step of [1e-9, 1e-3, 1e-2]) {
    const behavior = underControl(1, 0.05, (y) => step * Math.round((-0.8 * y) / step));
    assert.deepEqual(codes(behavior), ["feedback-only"]);
    assert.match(behavior.warnings[0], /step the loop's reference/);
    assert.notEqual(analyze(behavior, {}).verdict, "robust");
  }
});

test("feed-through that opposes the later response is no controller", () => {
  for (const seed of [1, 2, 3]) {
    const random = seeded(seed);
    const u = filtered([0.3], [1, -0.95], series(600, random.normal));
    const y = noisy(summed(filtered([-0.3], [1], u), lagged(u, 8)), 0.01, random);
    const [{ gain, step }] = diagnose(identify({ u, y })).responses;
    assertClose([step[0], gain.value], [-0.3, 0.7], 0.02);
  }
});

test("the gain's interval holds the truth where the log has no noise", () => {
  for (const seed of [1, 2, 3]) {
    const u = binary(300, 5, seeded(seed));
    const [{ gain }] = diagnose(identify({ u, y: lagged(lagged(u, 12), 3) })).responses;
    assert.ok(gain.low <= 1 && 1 <= gain.high && gain.high - gain.low < 1e-5, JSON.stringify(gain));
  }
});
