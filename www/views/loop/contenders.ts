import type { Contender, Experiment } from "geodpc";
import { methods, type Stroke, variant } from "../../ui/strokes.js";

export type LoopMethod = NonNullable<Contender["method"]>;

/** Each method in a few words, in the order in which they are offered. */
export const summaries: Readonly<Record<LoopMethod, string>> = {
  exact: "Robust: plans for the worst case within ρ.",
  gradient: "Robust, by the paper’s own iteration.",
  "gradient-dense": "The same, literally as printed: very slow.",
  nominal: "Trusts the data completely.",
  ddmpc: "Data-driven MPC, with slack for noise.",
  deepc: "Data-enabled control, regularised.",
  spc: "Plans with a least-squares predictor.",
  tpc: "Chains causal one-step predictors.",
  "gamma-ddpc": "DeePC in triangular coordinates.",
  pid: "The classic, optimised on the fitted model.",
  mpc: "Knows the true model: the yardstick.",
};

const byDefault: readonly Contender[] = [{ method: "exact" }];

/** Never empty: a page with no controller would have nothing to show. */
export function contendersOf(experiment: Experiment): readonly Contender[] {
  return experiment.controllers?.length ? experiment.controllers : byDefault;
}

export function methodOf(contender: Contender): LoopMethod {
  return contender.method ?? "exact";
}

export function labelOf(contender: Contender): string {
  return contender.name ?? methods[methodOf(contender)].label;
}

export function isAlgorithm1(contender: Contender): boolean {
  return methodOf(contender) === "gradient" || methodOf(contender) === "gradient-dense";
}

/** Whether it has ρ and γ. */
export function isRobust(contender: Contender): boolean {
  return methodOf(contender) === "exact" || isAlgorithm1(contender);
}

/** These run apart from the rest, so that the other curves never wait for them. */
export function isSlow(contender: Contender): boolean {
  return isAlgorithm1(contender) || contender.tune === true;
}

/** A name that no other controller has, and a stroke of its own. */
export interface Look {
  label: string;
  stroke: Stroke;
}

export function looksOf(contenders: readonly Contender[]): Look[] {
  return contenders.map((contender: Contender, i: number): Look => {
    const earlier = (key: (one: Contender) => string): number =>
      contenders.slice(0, i).filter((other: Contender): boolean => key(other) === key(contender)).length;
    return {
      label: earlier(labelOf) ? `${labelOf(contender)} (${earlier(labelOf) + 1})` : labelOf(contender),
      stroke: variant(methods[methodOf(contender)].stroke, earlier(methodOf)),
    };
  });
}

/** Sets options on the controllers that `applies` to. */
export function withOptions(
  experiment: Experiment,
  applies: (contender: Contender) => boolean,
  options: Contender,
): Experiment {
  const change = (one: Contender): Contender => (applies(one) ? { ...one, ...options } : one);
  return { ...experiment, controllers: contendersOf(experiment).map(change) };
}

/** Sets γ on the robust controllers. Algorithm 1's step must suit γ, so it goes back to its default. */
export function withGamma(experiment: Experiment, gamma: Contender["gamma"]): Experiment {
  return withOptions(experiment, isRobust, { gamma, stepSize: undefined });
}

/** γ with a new value: for the outputs alone where inputs and outputs have one each. */
export function movedGamma(gamma: Contender["gamma"], value: number): Contender["gamma"] {
  return gamma && typeof gamma === "object" ? { u: gamma.u, y: value } : value;
}

/** γ for inputs and for outputs, which a single number sets alike. */
export function gammaPair(gamma: Contender["gamma"]): { u: number; y: number } | undefined {
  return typeof gamma === "number" ? { u: gamma, y: gamma } : gamma;
}
