import { type Experiment, type PresetName, presets } from "geodpc";
import { type Choice, select } from "../../ui/controls.js";
import type { Field } from "../../ui/field.js";
import { formatNumber } from "../../ui/format.js";
import type { ViewContext } from "../view.js";
import { perChannel } from "./channels.js";

const names = Object.keys(presets) as PresetName[];
const choices = names.map((value): Choice<PresetName> => ({ value, label: presets[value].title ?? value }));

/** The preset whose plant this is, whatever else has been changed. */
export function plantPreset({ plant }: Experiment): PresetName | undefined {
  return names.find((name): boolean => JSON.stringify(presets[name].plant) === JSON.stringify(plant));
}

/** The preset that an experiment began as. */
export function presetOf(experiment: Experiment): PresetName | undefined {
  const titled = (name: PresetName): boolean => presets[name].title === experiment.title;
  return plantPreset(experiment) && names.find(titled);
}

/** Some presets have their noise in their title, which then follows the experiment's. */
export function titleOf(experiment: Experiment): string {
  const { title, noise } = experiment;
  if (!title || !presetOf(experiment)) return title || "Your experiment";
  return title.replace(/noise [\d.]+/, `noise ${formatNumber(perChannel(noise ?? 0, 1)[0] ?? 0)}`);
}

/** The presets, and the user's own experiment, which stays on the list while a preset is shown. */
export function presetPicker(
  context: Pick<ViewContext<unknown>, "experiment" | "ownExperiment">,
  onPick: (experiment: Experiment) => void,
): Field<Experiment> {
  let own: Experiment | undefined;
  const field = select<PresetName | "own" | "changed">({
    label: "Preset",
    choices,
    value: "own",
    onChange(name): void {
      const picked = name === "own" ? own : name !== "changed" && presets[name];
      if (picked) onPick(picked);
    },
  });
  let listed = "[]";
  function set(experiment: Experiment): void {
    const name = presetOf(experiment);
    own = name ? (own ?? context.ownExperiment()) : experiment;
    const changed = name && titleOf(experiment) !== experiment.title;
    const more: Choice<"own" | "changed">[] = [
      ...(changed ? [{ value: "changed", label: `${titleOf(experiment)} (changed)` } as const] : []),
      ...(own ? [{ value: "own", label: titleOf(own) } as const] : []),
    ];
    if (JSON.stringify(more) !== listed) field.setChoices([...choices, ...more]);
    listed = JSON.stringify(more);
    field.set(changed ? "changed" : (name ?? "own"));
  }
  set(context.experiment);
  return { ...field, set };
}
