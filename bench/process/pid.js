// The rival: one PID a loop, with its numbers optimised on the true plant for the very task and noise that score it.
import { seeded } from "../../tests/support/random.js";
import { caseCost, simulator } from "./loop.js";
import { minimise } from "./simplex.js";

const RANDOM_STARTS = 150;
const REFINED_STARTS = 3;
const EVALUATIONS_PER_NUMBER = 50;

/**
 * Input j acts on output `output` of `loops[j]`, with gain `kp`, integral time `ti`, derivative time `td`, a measurement
 * filter of time `tf` (in samples), set-point weight `b`, and a lead-lag feed-forward of the measured disturbance.
 * The law is in velocity form about the input applied, which stops windup.
 */
export function pid(loops, { min, max }) {
  let [reference, states] = [[], []];
  const step = (u, y, d) =>
    loops.map(({ output, kp, ti, td, tf, b, feed, lead, lag }, j) => {
      const state = states[j];
      const r = reference[output];
      const slope = (y[output] - state.y) / (tf + 1);
      state.y += slope;
      let direct = kp * (b * r - state.y - td * slope);
      if (d && feed) {
        const change = (d[0] - state.lagged) / (lag + 1);
        state.lagged += change;
        direct += feed * (state.lagged + lead * change);
      }
      const input = u[j] + direct - (state.direct ?? direct) + (kp / ti) * (r - state.y);
      state.direct = direct;
      return Math.min(Math.max(input, min[j]), max[j]);
    });
  return {
    setReference({ y }) {
      reference = y;
    },
    reset(uPast, yPast, dPast) {
      const [u, y, d] = [uPast.at(-1), yPast.at(-1), dPast?.at(-1)];
      states = loops.map(({ output }) => ({ y: y[output], lagged: d?.[0] }));
      return step(u, y, d);
    },
    step,
  };
}

/** The sign with which an input moves an output in the end. */
function direction({ plant, task }, input, output) {
  const process = simulator(plant);
  const load = plant.rest.u.map((_, j) => Number(j === input));
  for (let t = 0; t < task.steps / 4; t++) process.advance(plant.rest.u, load, plant.rest.d);
  return Math.sign(process.output()[output] - plant.rest.y[output]);
}

/** Where the search draws each number from: logarithms of the gain and the times, then the plain numbers. */
const LOOP_RANGES = [
  [-2, 2.5],
  [1.5, 5],
  [-1, 3],
  [-1, 2],
  [0.3, 1],
];
const FEED_RANGES = [
  [-1.2, 0],
  [1, 3],
  [1, 3],
];

function loopsAt(point, benchmarkCase, pairing) {
  const { options, plant, task } = benchmarkCase;
  const size = point.length / pairing.length;
  return pairing.map(({ output, sign }, j) => {
    const [gain, ti, td, tf, b, feed, lead, lag] = point.slice(j * size, (j + 1) * size);
    const unit = options.moveWeight[j] ** -0.5;
    const kp = sign * Math.exp(gain) * unit * Math.sqrt(options.Q[output]);
    const loop = { output, kp, ti: Math.exp(ti), td: Math.exp(td), tf: Math.exp(tf), b };
    if (!plant.rest.d) return loop;
    const swing = Math.max(...task.phases.map(({ d }) => Math.abs(d[0] - plant.rest.d[0])));
    return { ...loop, feed: (feed * unit) / swing, lead: Math.exp(lead), lag: Math.exp(lag) };
  });
}

/** The best PID found for a case, over both pairings of a two-by-two plant: `{ cost, loops }`. */
export function bestPid(benchmarkCase) {
  const { plant, options } = benchmarkCase;
  const random = seeded(1);
  const orders = plant.rest.u.length === 1 ? ["0"] : ["01", "10"];
  const found = orders.map((order) => {
    const pairing = [...order]
      .map(Number)
      .map((output, j) => ({ output, sign: direction(benchmarkCase, j, output) }));
    const ranges = pairing.flatMap(() => (plant.rest.d ? [...LOOP_RANGES, ...FEED_RANGES] : LOOP_RANGES));
    const loops = (point) => loopsAt(point, benchmarkCase, pairing);
    const cost = (point) => caseCost(benchmarkCase, () => pid(loops(point), options.limits.u));
    const best = (points, count) => points.sort((a, b) => a.value - b.value).slice(0, count);
    const refine = ({ point }) => minimise(cost, point, EVALUATIONS_PER_NUMBER * ranges.length);
    const starts = Array.from({ length: RANDOM_STARTS }, () => {
      const point = ranges.map(([low, high]) => low + (high - low) * random.uniform());
      return { point, value: cost(point) };
    });
    const { point, value } = refine(best(best(starts, REFINED_STARTS).map(refine), 1)[0]);
    return { cost: value, loops: loops(point) };
  });
  return found.reduce((a, b) => (b.cost < a.cost ? b : a));
}
