import { init } from "geodpc";
import { importPage } from "../../scripts/import-page.js";

await init();

export const { models } = await importPage("views/lessons/models");
export const { startOf } = await importPage("views/lessons/model");
export const { median } = await importPage("views/statistics");

export const seeds = (count) => Array.from({ length: count }, (_, i) => i + 1);

/** What a lesson's figure shows once `changes` are made to its starting knobs. */
export function figureOf(lesson, changes, seed) {
  const model = models[lesson - 1];
  return model.compute({ ...startOf(model), ...changes }, seed);
}

export function verdictOf(lesson, changes, seed) {
  const model = models[lesson - 1];
  return model.check({ ...startOf(model), ...changes }, figureOf(lesson, changes, seed));
}
