// Stability as a simulation shows it: the running controller on a case's true plant, without noise or limits.
import { Controller } from "geodpc";
import { simulator } from "../process/loop.js";

const STEPS = 4000;
/** A change this share of the first ones is rounding, and one this large is beyond doubt. */
const [SETTLED, RUNAWAY] = [1e-7, 1e9];
const HIGHEST_GAIN = 1000;
const BISECTIONS = 7;

/** Whether the loop comes to rest after a step of the reference, with `gain` on every input. */
function settles(plant, controller, gain) {
  const [{ rest }, process] = [plant, simulator(plant, gain)];
  const load = rest.u.map(() => 0);
  controller.setReference({ y: rest.y.map((value, i) => value + 1 / (1 + i)) });
  let u = controller.reset([rest.u], [rest.y], rest.d && [rest.d]);
  let last = rest.y;
  // The largest change of an output, in each quarter of the run.
  const changes = [0, 0, 0, 0];
  for (let t = 0; t < STEPS; t++) {
    const [y, quarter] = [process.output(), Math.floor((4 * t) / STEPS)];
    const change = Math.max(...y.map((value, i) => Math.abs(value - last[i])));
    if (!(change < RUNAWAY)) return false;
    changes[quarter] = Math.max(changes[quarter], change);
    process.advance(u, load, rest.d);
    [u, last] = [controller.step(u, y, rest.d), y];
  }
  return changes[3] < Math.max(changes[2], SETTLED * changes[0]);
}

const unlimited = (behavior, options) => new Controller(behavior, { ...options, limits: undefined });

export const isStable = (plant, behavior, options, gain = 1) =>
  settles(plant, unlimited(behavior, options), gain);

/** The least gain above 1 at which a stable loop goes unstable. */
export function limitingGain(plant, behavior, options) {
  const controller = unlimited(behavior, options);
  let [low, high] = [1, 1.5];
  while (high < HIGHEST_GAIN && settles(plant, controller, high)) [low, high] = [high, 1.5 * high];
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = Math.sqrt(low * high);
    if (settles(plant, controller, middle)) low = middle;
    else high = middle;
  }
  return Math.sqrt(low * high);
}
