import assert from "node:assert/strict";
import { test } from "node:test";
import { diagnose, forecast, identify, init, subspaceDistance } from "geodpc";
import { assertClose, assertRefused } from "../support/checks.js";
import { record } from "../support/plants.js";
import { seeded } from "../support/random.js";
import { binary, board, boardGains, filtered, lagged, noisy, series, summed } from "../support/signals.js";

await init();

/** The responses of a behavior that came with no warning. */
function found(log) {
  const behavior = identify(log);
  assert.deepEqual([behavior.warnings, behavior.estimator], [[], "model"]);
  return { behavior, ...diagnose(JSON.parse(JSON.stringify(behavior))) };
}

const assertWithin = ({ low, high }, truth) => assert.ok(low <= truth && truth <= high, `${low} to ${high}`);

test("a long dead time is found, in the plant's own units, and the window covers it", () => {
  const random = seeded(1);
  const u = binary(1000, 1, random);
  const y = noisy(lagged(u, 10, { gain: 2, delay: 25 }), 0.02, random, 20);
  const { behavior, responses, noise, modelBased } = found({ u, y, sampleTime: 0.5 });
  const [{ gain, delay, settlingTime, time, step, low, high }] = responses;
  assert.ok(modelBased && behavior.past > 25 && behavior.horizon > 40);
  assert.deepEqual([behavior.order, delay.value], [26, 12.5]);
  assertClose(gain.value, 2, 0.01);
  assertClose(settlingTime.value, 0.5 * (25 + 10 * Math.log(50)), 0.03);
  assertClose(noise, 0.02, 0.1);
  const truth = time.map((t) => Math.max(0, 2 - 2 * Math.exp((12.5 - t) / 5)));
  assertClose(step, truth, 0.01);
  assert.ok(step.every((value, k) => low[k] <= value && value <= high[k] && high[k] - low[k] < 0.1));
});

const chain = (u) => lagged(lagged(lagged(lagged(u, 10), 10), 10), 10);
for (const [name, order, plant] of [
  ["a dead time", 13, (u) => lagged(u, 10, { delay: 12 })],
  ["four slow lags", 4, chain],
  [
    "four slow lags with zeros",
    4,
    (u) => filtered([0.04, 0.46, 0.46, 0.04], [1], chain([...u.slice(3), 0, 0, 0])),
  ],
  ["a double integrator", 2, (u) => filtered([0, 0.5, 0.5], [1, -2, 1], u)],
  ["direct feed-through", 1, (u) => filtered([0.3, 0.2], [1, -0.8], u)],
]) {
  test(`exact data from ${name} gives the least order, and the SVD's subspace`, () => {
    const u = binary(340, 1, seeded(2));
    const log = { u: u.slice(40), y: plant(u).slice(40), past: 15, horizon: 20 };
    const [fitted, direct] = [identify(log), identify({ ...log, order, estimator: "svd" })];
    assert.deepEqual([fitted.order, fitted.warnings, fitted.estimator], [order, [], "model"]);
    const unscaled = ({ basis, scale }) => basis.map((row, i) => row.map((value) => value * scale[i % 2]));
    assert.ok(subspaceDistance(unscaled(fitted), unscaled(direct)) < 1e-6);
  });
}

for (const rest of [1, 5]) {
  test(`one step after ${rest} samples of rest pins a plant down`, () => {
    const u = series(200, (t) => (t < rest ? 30 : 40));
    const response = lagged(
      lagged(
        u.map((value) => value - 30),
        20,
        { gain: 0.3, delay: 6 },
      ),
      8,
    );
    const [{ gain, delay }] = found({ u, y: noisy(response, 0.01, seeded(rest), 20) }).responses;
    assertClose(gain.value, 0.3, 0.01);
    assertClose(delay.value, 7, 0.15);
  });
}

test("a step test credits each of two inputs with its own answer, however little rest comes first", () => {
  for (let seed = 1; seed <= 24; seed++) {
    const random = seeded(seed);
    const between = (low, high) => low + (high - low) * random.uniform();
    const [lag, rest, noise] = [between(10, 30), [1, 3, 10][seed % 3], [0, 0.003][seed % 2]];
    const wait = Math.round(7 * lag);
    const u = series(rest + 2 * wait, (t) => [+(t >= rest), +(t >= rest + wait)]);
    const gains = [between(0.7, 1.3), between(-0.5, 0.5), between(-0.5, 0.5), between(0.7, 1.3)];
    const paths = gains.map((gain, path) => {
      const input = u.map((row) => row[path % 2]);
      const slow = lagged(input, lag * between(0.5, 1.2), { gain, delay: random.below(Math.round(lag)) });
      return path % 3 === 0 ? lagged(slow, lag * between(0.1, 0.5)) : slow;
    });
    const outputs = [0, 2].map((first) => noisy(summed(paths[first], paths[first + 1]), noise, random));
    const y = u.map((_, t) => outputs.map((output) => output[t]));
    const ends = diagnose(identify({ u, y })).responses.map(({ step }) => step.at(-1));
    assertClose(ends, gains, 0.1);
  }
});

test("one step of each heater gives the board's gains, through a coarse sensor", () => {
  const u = series(900, (t) => [t < 10 ? 0 : 50, t < 400 ? 0 : 50]);
  const gains = found({ u, y: board(u, seeded(1)) }).responses.map(({ gain }) => gain.value);
  assertClose(gains, boardGains, 0.01);
});

test("neither feedback nor a wandering load biases the fit, and feedback is not taken for feed-through", () => {
  for (const [pole, seed] of [
    [0.95, 1],
    [1, 2],
    [1.02, 3],
  ]) {
    const random = seeded(seed);
    const [u, y] = [[], []];
    let [state, load] = [0, 0];
    for (let t = 0; t < 800; t++) {
      y.push(state + 0.03 * random.normal());
      u.push(1.5 * ((Math.floor(t / 100) % 2) - y[t]));
      load += 0.003 * random.normal();
      state = pole * state + 0.05 * ((u[t - 3] ?? 0) + load);
    }
    const { behavior, responses } = found({ u, y });
    const truth = filtered([0, 0, 0, 0, 0.05], [1, -pole], Array(30).fill(1));
    assert.equal(responses[0].time[29], 29);
    assertClose(responses[0].step.slice(0, 30), truth, 0.06);
    assert.equal(responses[0].gain === null, pole >= 1);
    assert.deepEqual(behavior.model.D, [[0]]);
    assert.ok(behavior.model.loadNoise[0] > 0);
  }
});

test("Landau's plant gets its coloured noise, and no drift", () => {
  const a = [1, -1.41833, 1.58939, -1.31608, 0.88642];
  for (const seed of [1, 2, 3]) {
    const random = seeded(seed);
    const [u, e] = [series(250, random.normal), series(250, () => 0.0693 * random.normal())];
    const y = summed(filtered([0, 0, 0, 0.28261, 0.50666], a, u), filtered([1, -0.2, 0.1], a, e));
    const { behavior, noise, responses } = found({ u, y });
    assert.deepEqual([behavior.order, behavior.model.loadNoise, responses[0].delay.value], [4, [0], 2]);
    assertClose(noise, 0.0693, 0.12);
  }
});

test("outputs that share an integrator share its state", () => {
  const cart = {
    A: [
      [1, 1],
      [0, 1],
    ],
    B: [[0.5], [1]],
    C: [
      [1, 0],
      [0, 1],
    ],
  };
  for (const noise of [0, 0.1]) assert.equal(found(record(cart, 300, noise, 1)).behavior.order, 2);
});

test("a measured disturbance has its own path, in every recording", () => {
  const random = seeded(4);
  const recordings = [300, 250].map((length) => {
    const [u, d] = [binary(length, 12, random), binary(length, 20, random)];
    const y = summed(lagged(u, 12, { gain: 2, delay: 4 }), lagged(d, 12, { gain: -1, delay: 9 }));
    return { u, d, y: noisy(y, 0.02, random) };
  });
  const { behavior, responses } = found({ recordings, names: { u: ["valve"], d: ["feed"], y: ["level"] } });
  assert.deepEqual(
    responses.map(({ signal, delay }) => `${signal} ${delay.value}`),
    ["u 4", "d 9"],
  );
  assertClose([responses[0].gain.value, responses[1].gain.value], [2, -1], 0.01);
  assert.equal(behavior.basis[0].length, 2 * (behavior.past + behavior.horizon) + behavior.order);
  assert.ok(forecast(behavior, recordings[1]).simulatedFit[0] > 0.9);
  assertRefused(
    () => forecast(behavior, { ...recordings[0], d: undefined }),
    "invalid-type",
    /^d is missing/,
  );
  const constant = { ...recordings[0], d: Array(300).fill(3), names: { d: ["feed"] } };
  assertRefused(() => identify(constant), "insufficient-data", /^d is constant on "feed"/);
});

test("the gain's interval holds the truth in most logs that drift, and is not idly wide", () => {
  const gains = series(20, (seed) => {
    const random = seeded(seed);
    const u = series(300, (t) => Math.floor((t + 70) / 75) % 2);
    const load = filtered([0.01], [1, -1], series(300, random.normal));
    return diagnose(identify({ u, y: noisy(lagged(summed(u, load), 15), 0.03, random) })).responses[0].gain;
  });
  assert.ok(gains.filter(({ low, high }) => low <= 1 && 1 <= high).length >= 17);
  assert.ok(gains.every(({ low, high }) => high - low < 1));
});

test("a log that stops too soon says which test to run", () => {
  const u = series(40, (t) => (t < 3 ? 0 : 10));
  const y = noisy(lagged(u, 60, { delay: 2 }), 0.2, seeded(1));
  const behavior = identify({ u, y, names: { u: ["heater"] }, sampleTime: 2 });
  assert.match(behavior.warnings[0], /does not pin down .*"heater".* by \d+.* \d+ samples \(a time of \d+\)/);
  assertWithin(diagnose(behavior).responses[0].gain ?? { low: 0, high: Infinity }, 1);
});

test("a given order and estimator are kept", () => {
  const random = seeded(5);
  const u = binary(400, 2, random);
  const log = { u, y: noisy(lagged(u, 5, { delay: 3 }), 0.01, random) };
  for (const [settings, order, warning] of [
    [{ order: 7 }, 7],
    [{ order: 2 }, 2, /the log shows 4 states/],
    [{ estimator: "svd" }, 4],
  ]) {
    const behavior = identify({ ...log, ...settings });
    assert.equal(behavior.basis[0].length, behavior.past + behavior.horizon + order);
    assert.match(behavior.warnings.join(), warning ?? /^$/);
    assert.equal(diagnose(behavior).modelBased, !settings.estimator);
  }
});

test("a plant with more states than a transfer function holds takes the SVD", () => {
  const u = series(500, seeded(6).normal);
  const modes = series(7, (k) => filtered([0, 1], [1, -1.8 * Math.cos(0.2 + 0.4 * k), 0.81], u));
  const { estimator, order, warnings } = identify({ u, y: summed(...modes) });
  assert.deepEqual([estimator, order, warnings], ["svd", 14, []]);
});

for (const estimator of ["model", "svd"]) {
  test(`the forecast of an unseen log goes on beyond its outputs, with estimator ${estimator}`, () => {
    const random = seeded(7);
    const plant = (u) => noisy(lagged(u, 6, { delay: 2 }), 0, random, 5);
    const [u, unseen] = [binary(300, 1, random), binary(150, 3, random)];
    const truth = plant(unseen);
    const result = forecast(identify({ u, y: plant(u), estimator }), { u: unseen, y: truth.slice(0, 60) });
    assertClose(result.future, truth.slice(60), 1e-6);
    assertClose(result.oneStep.slice(30), truth.slice(30, 60), 1e-6);
    assert.equal(result.simulated?.length, estimator === "model" ? 60 : undefined);
  });
}

test("progress rises to 1", () => {
  const u = binary(200, 3, seeded(8));
  const shares = [];
  identify({ u, y: lagged(u, 5) }, { onProgress: (share) => shares.push(share) });
  assert.ok(shares.every((share, k) => k === 0 || share >= shares[k - 1]) && shares.at(-1) === 1);
});
