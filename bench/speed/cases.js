// What every speed benchmark runs: one closed loop per plant and setting, recorded so that it can be replayed.
import { presets, runExperiment } from "geodpc";

/** Each limit binds while the loop moves to its reference, and leaves room for the steady input. */
const plants = [
  { name: "double integrator", preset: presets["double-integrator-0.1"], limit: 0.1 },
  { name: "Laplacian", preset: presets["laplacian-0.1"], limit: 0.1 },
  { name: "four tanks", preset: presets["four-tank"], limit: 1.05 },
];

function record({ name, preset, limit }, weights, limited) {
  const { rho = 0.01 } = preset.controllers[0];
  const limits = limited ? { u: { min: -limit, max: limit } } : undefined;
  const experiment = {
    ...preset,
    // The peers work on the data as recorded.
    identify: { ...preset.identify, raw: true },
    Q: 1,
    R: 1,
    limits,
    controllers: [weights === "paper" ? { rho, gamma: 4 } : { tune: true }],
  };
  const { behavior, lead, reference, runs } = runExperiment(experiment, { trace: true });
  const [{ u, measured, plans, options }] = runs;
  // The last sample has no plan after it.
  const steps = u.slice(0, -1).map((_, t) => t);
  const binds = (t) => plans[t + 1].u.flat().some((input) => Math.abs(input) > limit * (1 - 1e-6));
  if (limited && !steps.some(binds)) throw new Error(`the limit never binds on the ${name}`);
  const shared = { reference: { u: reference.u[0], y: reference.y[0] }, Q: 1, R: 1, limits };
  return {
    name,
    weights,
    limited,
    experiment,
    behavior,
    shared,
    options: { ...options, ...shared },
    lead,
    samples: { u: u.slice(0, -1), y: measured.slice(0, -1) },
    /** With limits, only the steps whose plan touches one are timed. */
    counted: limited ? steps.filter(binds) : steps,
  };
}

/** For each plant: without and with input limits, at the given weights ("paper" or "tuned"). */
export function recordLoops(weights) {
  return plants.flatMap((plant) => [false, true].map((limited) => record(plant, weights, limited)));
}

export const titleOf = ({ name, limited }) => `${name}, ${limited ? "input limits" : "no limits"}`;
