import {
  type Experiment,
  type Plan,
  type Progress,
  type Recording,
  type Rows,
  type Run,
  runExperiment,
} from "geodpc";
import { columns } from "../loop/channels.js";

/** A plan with one array for each channel, which crosses to the page far faster than rows. */
export interface PlanColumns extends Pick<Plan, "cost" | "lowerBound" | "status" | "shift" | "unmet"> {
  u: number[][];
  y: number[][];
}

/** One controller's loop, step by step. */
export interface Trace extends Recording<Rows> {
  measured: Rows;
  states: Rows;
  plans: PlanColumns[];
  reference: Recording<Rows>;
  lead: Recording<Rows>;
  diverged: boolean;
  fitted: boolean;
  past: number;
  horizon: number;
  options: Run["options"];
  warnings: string[];
}

function trace(experiment: Experiment, onProgress: Progress): Trace {
  const { runs, reference, lead, fitted, behavior } = runExperiment(experiment, { trace: true, onProgress });
  const [{ u, y, measured, states = [], plans = [], status, options, warnings }] = runs as [
    (typeof runs)[number],
  ];
  return {
    ...{ u, y, measured, states, reference, lead, fitted },
    plans: plans.map(
      ({ history, ...plan }): PlanColumns => ({ ...plan, u: columns(plan.u), y: columns(plan.y) }),
    ),
    diverged: status === "diverged",
    past: behavior.past,
    horizon: behavior.horizon,
    options,
    warnings: [...behavior.warnings, ...warnings],
  };
}

export const labJobs = { labTrace: trace };
