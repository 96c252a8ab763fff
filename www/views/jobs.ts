import { check } from "./check.js";
import { experimentJobs } from "./experiment/jobs.js";
import { geometryJobs } from "./geometry/jobs.js";
import { labJobs } from "./lab/jobs.js";
import { lessonJobs } from "./lessons/jobs.js";
import { paperJobs } from "./paper/jobs.js";
import { seedsJobs } from "./seeds/jobs.js";

/** Everything that a worker can do. Each name must be used once. */
export const jobs = {
  check,
  ...experimentJobs,
  ...labJobs,
  ...seedsJobs,
  ...geometryJobs,
  ...lessonJobs,
  ...paperJobs,
};

export type Jobs = typeof jobs;
