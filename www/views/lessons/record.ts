import { type Experiment, type ExperimentResult, type Plant, runExperiment } from "geodpc";

export interface Recorded extends Pick<ExperimentResult, "behavior" | "distance"> {
  u: number[];
  y: number[];
}

/** Records a plant with one input and one output, and estimates its subspace from the raw data. */
export function record(
  plant: Plant,
  window: { past: number; horizon: number; order: number },
  settings: Pick<Experiment, "seed" | "noise" | "data">,
): Recorded {
  const identify = { ...window, raw: true };
  const { behavior, distance } = runExperiment({ version: 1, plant, identify, controllers: [], ...settings });
  const [{ u = [], y = [] } = {}] = behavior.recordings;
  return { behavior, distance, u: u.flat(), y: y.flat() };
}
