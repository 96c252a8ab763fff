import { presets, runExperiment } from "geodpc";

const STEPS = 500;
const HALF_PERIOD = 20;

/** The square wave goes on for a horizon past the last step, as a preview would show it. */
const reference = Array.from({ length: STEPS / HALF_PERIOD + 1 }, (_, k) => ({
  at: k * HALF_PERIOD,
  y: k % 2 === 0 ? 1 : -1,
}));

/** Each controller's mean cost a step, on the measured output as in the papers; infinite if it diverges. */
export function landauCosts(seed, controllers) {
  const experiment = { ...presets["flexible-transmission"], seed, steps: STEPS, reference, controllers };
  const result = runExperiment(experiment);
  return result.runs.map(({ status, u, measured }) => {
    const cost = (t) => (measured[t][0] - result.reference.y[t][0]) ** 2 + experiment.R * u[t][0] ** 2;
    return status === "diverged" ? Infinity : u.reduce((sum, _, t) => sum + cost(t), 0) / STEPS;
  });
}
