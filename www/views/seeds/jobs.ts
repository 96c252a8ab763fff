import { type Contender, type Experiment, GeodpcError, type Run, runExperiment } from "geodpc";
import { columns } from "../loop/channels.js";

/** One controller on one seed. A loop that diverged has an infinite cost and no outputs. */
export interface Score {
  cost: number;
  /** For each output, its values at the trial's `steps`. */
  y: number[][];
  brokeLimit: boolean;
}

export interface Trial {
  scores: Score[];
  steps: number[];
  reference: number[][];
  fitted: boolean;
}

/** What an experiment leaves to the package, which a sweep has to know. */
export interface Defaults {
  noise: number[];
  options: Contender;
  fitted: boolean;
}

/** Longer runs are thinned: a chart has no room for more. */
const mostSteps = 300;

/** Gives the message instead where this seed's recording is of no use, which counts as a failure. */
function trial(experiment: Experiment): Trial | string {
  try {
    const { runs, reference, fitted } = runExperiment(experiment);
    const stride = Math.ceil(reference.y.length / mostSteps);
    const thin = (values: number[]): number[] => values.filter((_, i): boolean => i % stride === 0);
    const outputs = (rows: number[][]): number[][] => columns(rows).map(thin);
    const score = ({ status, cost, y, infeasibleSteps }: Run): Score => ({
      ...(status === "completed" ? { cost, y: outputs(y) } : { cost: Infinity, y: [] }),
      brokeLimit: infeasibleSteps > 0,
    });
    return {
      scores: runs.map(score),
      steps: thin([...reference.y.keys()]),
      reference: outputs(reference.y),
      fitted,
    };
  } catch (error: unknown) {
    const unlucky = error instanceof GeodpcError && ["numerical", "insufficient-data"].includes(error.code);
    if (unlucky) return error.message;
    throw error;
  }
}

function costs(experiment: Experiment): number[] {
  const result = trial(experiment);
  if (typeof result === "string") return (experiment.controllers ?? []).map((): number => Infinity);
  return result.scores.map(({ cost }: Score): number => cost);
}

function defaults(experiment: Experiment): Defaults {
  const { noise, runs, fitted } = runExperiment({ ...experiment, steps: 1 });
  return { noise, options: runs[0]?.options ?? {}, fitted };
}

export const seedsJobs = { seedTrial: trial, sweepCosts: costs, sweepDefaults: defaults };
