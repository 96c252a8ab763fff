// The paper's experiments. bench/paper.js runs the same ones over many seeds.
import { type Contender, type Experiment, type Method, presets, type Run } from "geodpc";
import { column } from "../loop/channels.js";

export type PaperPlant = "double-integrator" | "laplacian";

export const noises = [0.1, 0.2] as const;
export type Noise = (typeof noises)[number];

/** A preset with only these of its controllers, each with `options` laid over its own. */
export function paperCase(
  plant: PaperPlant,
  noise: Noise,
  seed: number,
  methods: readonly Method[],
  options: Contender = {},
): Experiment {
  const preset = presets[`${plant}-${noise}`];
  const own = (method: Method): Contender | undefined =>
    preset.controllers?.find((one: Contender): boolean => one.method === method);
  const controllers = methods.map((method: Method): Contender => ({ ...own(method), method, ...options }));
  return { ...preset, seed, controllers };
}

/** The paper's NOM sees no noise, in the recording or in the loop, and has no ball. */
export function noiselessCase(plant: PaperPlant, seed: number, method: "nominal" | "gradient"): Experiment {
  return { ...paperCase(plant, 0.1, seed, [method], { rho: 0 }), noise: 0 };
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum: number, value: number): number => sum + value, 0) / values.length;
}

/** The root mean square error of the true output over the run's last eight steps. */
export function finalError({ y, status }: Run, reference: number): number {
  if (status === "diverged") return Infinity;
  return Math.hypot(...column(y.slice(-8)).map((value: number): number => value - reference)) / Math.sqrt(8);
}

export const references: Readonly<Record<PaperPlant, number>> = { "double-integrator": 1, laplacian: 0 };
