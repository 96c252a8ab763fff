import type { Values } from "./model.js";
import { modelOf } from "./models.js";

export const lessonJobs = {
  lesson: ({ lesson, values, seed }: { lesson: number; values: Values; seed: number }): unknown =>
    modelOf(lesson).compute(values, seed),
};
