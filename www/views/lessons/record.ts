import {
  type Experiment,
  type ExperimentResult,
  type Plant,
  record as recordPlant,
  runExperiment,
} from "geodpc";

type Settings = Pick<Experiment, "seed" | "noise" | "data">;

/** Of a plant with one input and one output. */
export interface Signals {
  u: number[];
  y: number[];
}

export type Recorded = Signals & Pick<ExperimentResult, "behavior" | "distance">;

export function signalsOf(plant: Plant, settings: Settings): Signals {
  const { u, y } = recordPlant({ version: 2, plant, ...settings });
  return { u: u.flat(), y: y.flat() };
}

/** A recording, with the subspace that is estimated from its raw data. */
export function record(
  plant: Plant,
  window: { past: number; horizon: number; order: number },
  settings: Settings,
): Recorded {
  const identify = { ...window, raw: true };
  const { behavior, distance } = runExperiment({ version: 1, plant, identify, controllers: [], ...settings });
  return { behavior, distance, ...signalsOf(plant, settings) };
}
