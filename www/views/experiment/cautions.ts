import type { Rows } from "geodpc";
import { formatNumber } from "../../ui/format.js";
import { channelName, column, fittedWarning } from "../loop/channels.js";
import { isRobust, methodOf } from "../loop/contenders.js";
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

/** Inputs that leave their recorded range by more than its width. */
function overreach({ experiment, recordedInputs, entries }: Outcome): string[] {
  const applied = entries.flatMap(({ run }: Entry): Rows => run?.u ?? []);
  const beyond = recordedInputs.flatMap(([low, high], i: number): string[] => {
    const isFar = (input: number): boolean => Math.max(low - input, input - high) > high - low;
    if (!column(applied, i).some(isFar)) return [];
    const name = channelName(experiment, "u", i, recordedInputs.length);
    return [`${name} (${formatNumber(low)} to ${formatNumber(high)})`];
  });
  if (beyond.length === 0) return [];
  return [
    `The loops go far outside the recorded range of ${beyond.join(" and ")}. If the real plant cannot follow, set limits.`,
  ];
}

/** What the reader must know before trusting loops that ran on a fitted model. */
export function fittedCautions(outcome: Outcome): string[] {
  return outcome.fitted ? [[fittedWarning, ...flattery(outcome)].join(" "), ...overreach(outcome)] : [];
}
