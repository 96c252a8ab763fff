import { check } from "./check.js";
import { experimentJobs } from "./experiment/jobs.js";

/** Everything that a worker can do. Each name must be used once. */
export const jobs = {
  check,
  ...experimentJobs,
};

export type Jobs = typeof jobs;
