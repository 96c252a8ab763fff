import { fittedWarning } from "../loop/channels.js";
import { isRobust, methodOf } from "../loop/contenders.js";
import { warningLines } from "../loop/warnings.js";
import type { Entry, Outcome } from "./runner.js";

/** With the model estimator, these controllers plan on the very model that stands in for the plant. */
function flattery({ behavior, entries }: Outcome): string[] {
  const favored = entries.filter(
    ({ contender }: Entry): boolean => isRobust(contender) || methodOf(contender) === "nominal",
  );
  if (behavior.estimator !== "model" || favored.length === 0 || favored.length === entries.length) return [];
  const names = favored.map(({ label }: Entry): string => label).join(" and ");
  return [`The comparison flatters ${names}, whose estimate is that very model.`];
}

/** What the reader must know before trusting the loops. */
export function cautionsOf(outcome: Outcome): string[] {
  const { fitted, warnings, behavior, entries } = outcome;
  const controllers = entries.flatMap(({ label, run, pending }) =>
    run && !pending ? [{ label, warnings: run.warnings }] : [],
  );
  return [
    ...(fitted ? [[fittedWarning, ...flattery(outcome)].join(" ")] : []),
    ...warningLines([...warnings, ...behavior.warnings], controllers),
  ];
}
