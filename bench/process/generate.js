// Fresh cases in the format of cases.json, so that nothing is judged on the plants it was developed on.
import { seeded } from "../../tests/support/random.js";
import { measure, simulator } from "./loop.js";
import { bestPid, pid } from "./pid.js";
import { KINDS, sample } from "./plants.js";

/** Samples of rest that start a log. */
const REST = 10;
/** Sizes in units where the task's reference step is 1. */
const INPUT_LIMIT = 3;
const LOAD = 0.6;
/** How far the log's unmeasured load has wandered by its end, as a standard deviation. */
const WANDER = 0.1;
const NOISE_ROWS = 307;
/** The logging PID has this share of the best one's gain, and this multiple of its integral time. */
const SLUGGISH = { gain: 0.5, integralTime: 1.5 };

/** An integrator cannot be left at a step, and an unstable plant cannot be left alone. */
const LOGS = { integrator: ["prbs", "closed loop"], unstable: ["closed loop", "closed loop"] };

/** The 34 pairs of a plant's kind and its log's, in the order of cases.json. */
export const LAYOUT = Object.keys(KINDS).flatMap((kind) =>
  (LOGS[kind] ?? ["prbs", "steps", "closed loop"]).map((log) => ({ kind, log, name: `${kind}, ${log}` })),
);

function draws(seed) {
  const { uniform, normal, below, pick } = seeded(seed);
  const between = (low, high) => low + (high - low) * uniform();
  return { normal, pick, between, whole: (low, high) => low + below(high - low + 1) };
}

/** A signal that rests, then changes sign after each `hold()` samples, to a level of size `size()`. */
function alternating(length, hold, size, sign) {
  const signal = Array(REST).fill(0);
  for (; signal.length < length; sign = -sign) signal.push(...Array(Math.ceil(hold())).fill(sign * size()));
  return signal;
}

function makeTask({ rest }, units, settling, noise) {
  const single = rest.y.length === 1;
  const references = single
    ? [[0], [1], [1], [0], [0]]
    : [
        [0, 0],
        [1, 0],
        [1, 0],
        [0, 0.6],
        [0, 0.6],
      ];
  const loads = single
    ? [[0], [0], [1], [1], [0]]
    : [
        [0, 0],
        [0, 0],
        [1, 0],
        [1, 0],
        [0, -2 / 3],
      ];
  const phases = references.map((y, k) => ({
    at: k === 0 ? 0 : 5 + (k - 1) * settling,
    y: y.map((value, i) => rest.y[i] + units.y[i] * value),
    load: loads[k].map((value, j) => LOAD * units.u[j] * value),
    ...(rest.d && { d: rest.d.map((level, j) => level + units.d[j] * [0, 0, 1, 0, -1][k]) }),
  }));
  return { steps: 5 + 4 * settling, phases, noise: Array.from({ length: NOISE_ROWS }, noise) };
}

function takeLog({ plant, options }, { log, units, settling, noise, loops, random }) {
  const { rest } = plant;
  const channels = rest.u.length + (rest.d?.length ?? 0);
  const length = Math.round(Math.min(Math.max(3.5 * (channels + 1) * settling, 500), 2400));
  const signal = (hold, size) => alternating(length, hold, size, random.pick([-1, 1]));
  const prbs = () =>
    signal(
      () => settling * random.between(0.04, 0.5),
      () => 1,
    );
  const steps = () =>
    signal(
      () => settling * random.between(0.7, 1.4),
      () => random.between(0.5, 1.3),
    );
  const moves = rest.u.map(log === "prbs" ? prbs : steps);
  const disturbances = rest.d?.map(prbs);
  const at = (signals, key, t) => signals?.map((values, j) => rest[key][j] + units[key][j] * values[t]);
  const sluggish = loops.map((loop) => ({
    ...loop,
    kp: loop.kp * SLUGGISH.gain,
    ti: loop.ti * SLUGGISH.integralTime,
    feed: 0,
  }));
  const controller = log === "closed loop" ? pid(sluggish, options.limits.u) : undefined;
  controller?.setReference({ y: rest.y });

  const process = simulator(plant);
  const rows = { u: [], y: [], ...(rest.d && { d: [] }) };
  let [u, load] = [controller?.reset([rest.u], [rest.y]), rest.u.map(() => 0)];
  for (let t = 0; t < length; t++) {
    if (!controller) u = at(moves, "u", t);
    const [y, d] = [measure(process.output(), noise(), plant.quantum), at(disturbances, "d", t)];
    rows.u.push(u);
    rows.y.push(y);
    rows.d?.push(d);
    load = load.map((value, j) => value + (WANDER / Math.sqrt(length)) * units.u[j] * random.normal());
    process.advance(u, load, d);
    controller?.setReference({ y: at(moves, "y", t) });
    u = controller?.step(u, y);
  }
  return rows;
}

/** Case `index` of the layout, drawn from `seed`, with its own PID baseline. */
export function generate(seed, index) {
  const { kind, log, name } = LAYOUT[index];
  const random = draws(seed * LAYOUT.length + index);
  const drawn = KINDS[kind](random);
  const settling = Math.round(drawn.settling);
  const { A, B, C, delays } = sample(drawn.paths);
  const scales = (count, low, high) =>
    Array.from({ length: count }, () => low * (high / low) ** random.between(0, 1));
  const units = {
    u: scales(C.length, 0.3, 20),
    y: scales(C.length, 0.1, 30),
    ...(drawn.disturbances && { d: scales(drawn.disturbances, 0.3, 30) }),
  };
  const offsets = (scale, low, high) => scale?.map((unit) => unit * random.between(low, high));
  const rest = { u: offsets(units.u, 3, 5), y: offsets(units.y, 2, 12) };
  if (units.d) rest.d = offsets(units.d, 2, 12);
  const fed = [...units.u, ...(units.d ?? [])];
  const plant = {
    A,
    B: B.map((row) => row.map((value, j) => value / fed[delays[j].from])),
    C: C.map((row, i) => row.map((value) => value * units.y[i])),
    delays,
    rest,
    ...(drawn.quantum && { quantum: drawn.quantum * units.y[0] }),
  };
  const limit = (sign) => rest.u.map((level, j) => level + sign * INPUT_LIMIT * units.u[j]);
  const options = {
    Q: units.y.map((unit) => unit ** -2),
    moveWeight: units.u.map((unit) => unit ** -2),
    limits: { u: { min: limit(-1), max: limit(1) } },
  };
  const deviation = random.between(0.015, 0.04);
  const noise = () => units.y.map((unit) => deviation * unit * random.normal());
  const task = makeTask(plant, units, settling, noise);
  const { cost, loops } = bestPid({ plant, task, options });
  const rows = takeLog({ plant, options }, { log, units, settling, noise, loops, random });
  return { name, log: rows, options, plant, task, baselines: { pid: cost } };
}
