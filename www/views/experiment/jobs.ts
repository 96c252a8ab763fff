import { type Experiment, type ExperimentResult, type Progress, runExperiment } from "geodpc";

export const experimentJobs = {
  run: (experiment: Experiment, onProgress: Progress): ExperimentResult =>
    runExperiment(experiment, { onProgress }),
};
