// The process benchmark's single loops on a plant that changes, and on one that does not. docs/adapt.md gives the rules.
import { seeded } from "../../tests/support/random.js";
import { measure, simulator } from "./loop.js";

const LEARNING_STEPS = 8;
const SCORED_STEPS = 4;
/** In a long hold: the settling times between load steps, and the number of wild readings. */
const LOAD_SPACING = 15;
const WILD_READINGS = 6;

export const isStableSingleLoop = ({ name, plant }) =>
  plant.rest.u.length === 1 && !/integrator|unstable/.test(name);

/** The task's settling time, its two references and its load. */
export function scales({ task: { phases } }) {
  return {
    settling: phases[2].at - phases[1].at,
    levels: [phases[0].y, phases[1].y],
    load: phases[2].load[0],
  };
}

/** The case's log as a plant with that gain would have given it. */
export function logAtGain({ log, plant }, gain) {
  const [rest] = plant.rest.u;
  return { ...log, u: log.u.map((row) => [rest + ([row].flat()[0] - rest) / gain]) };
}

/**
 * A loop from rest. `run(steps, { level, gain, load, delay, reading })` goes on with it, and returns the cost and the
 * largest error. `delay` adds samples of dead time, and `reading` may spoil a measurement.
 */
export function liveLoop(benchmarkCase, controller, seed = 1) {
  const { plant, task, options } = benchmarkCase;
  const { rest, quantum } = plant;
  const [process, random, inTransit] = [simulator(plant), seeded(seed), Array(64).fill(rest.u[0])];
  const deviation = Math.hypot(...task.noise.flat()) / Math.sqrt(task.noise.length);
  controller.setReference({ y: rest.y });
  let [u, last] = [controller.reset([rest.u], [rest.y], rest.d && [rest.d]), rest.u[0]];
  return (steps, { level = 0, gain = 1, load = 0, delay = 0, reading = (y) => y, onStep } = {}) => {
    const reference = scales(benchmarkCase).levels[level];
    controller.setReference({ y: reference });
    let [cost, worst] = [0, 0];
    for (let t = 0; t < steps; t++) {
      const y = process.output();
      const error = y[0] - reference[0];
      cost += options.Q[0] * error ** 2 + options.moveWeight[0] * (u[0] - last) ** 2;
      worst = Math.max(worst, Math.sqrt(options.Q[0]) * Math.abs(error));
      [last] = u;
      inTransit.pop();
      inTransit.unshift(last);
      process.advance([rest.u[0] + gain * (inTransit[delay] - rest.u[0])], [load], rest.d);
      u = controller.step(u, reading(measure(y, [deviation * random.normal()], quantum), t), rest.d);
      onStep?.(u);
    }
    return { cost, worst };
  };
}

/** The cost of four steps of the reference, after eight on the changed plant. */
export function costAfterChange(benchmarkCase, controller, change) {
  const [run, { settling }] = [liveLoop(benchmarkCase, controller), scales(benchmarkCase)];
  run(settling);
  const step = (_, k) => run(settling, { ...change, level: (k + 1) % 2 }).cost;
  const costs = Array.from({ length: LEARNING_STEPS + SCORED_STEPS }, step);
  return costs.slice(LEARNING_STEPS).reduce((sum, cost) => sum + cost);
}

/** A long hold with load steps and wild readings: its largest error, and the cost of a reference step at its end. */
export function longHold(benchmarkCase, controller, steps) {
  const [run, { settling, load, levels }] = [liveLoop(benchmarkCase, controller), scales(benchmarkCase)];
  const random = seeded(2);
  const wild = ([y]) => [y + (levels[1][0] - levels[0][0]) * random.pick([-1000, -3, 0.7, 20])];
  const reading = (y) => (random.below(steps) < WILD_READINGS ? wild(y) : y);
  let largest = 0;
  for (let done = 0, length; done < steps; done += length) {
    length = 1 + random.below(2 * LOAD_SPACING * settling);
    largest = Math.max(largest, run(length, { load: load * (2 * random.uniform() - 1), reading }).worst);
  }
  run(2 * settling);
  return { largest, cost: run(settling, { level: 1 }).cost };
}
