import { type Experiment, type PresetName, presets } from "geodpc";
import { type Choice, select } from "../../ui/controls.js";
import type { Field } from "../../ui/field.js";
import type { ViewContext } from "../view.js";

const names = Object.keys(presets) as PresetName[];
const choices = names.map((value): Choice<PresetName> => ({ value, label: presets[value].title ?? value }));

/** The preset whose plant this is, whatever else has been changed. */
export function plantPreset({ plant }: Experiment): PresetName | undefined {
  return names.find((name): boolean => JSON.stringify(presets[name].plant) === JSON.stringify(plant));
}

function presetOf(experiment: Experiment): PresetName | undefined {
  const titled = (name: PresetName): boolean => presets[name].title === experiment.title;
  return plantPreset(experiment) && names.find(titled);
}

export function titleOf(experiment: Experiment): string {
  return experiment.title || "Your experiment";
}

/** The presets, and the user's own experiment, which stays on the list while a preset is shown. */
export function presetPicker(
  context: Pick<ViewContext<unknown>, "experiment" | "ownExperiment">,
  onPick: (experiment: Experiment) => void,
): Field<Experiment> {
  let own: Experiment | undefined;
  const field = select<PresetName | "own">({
    label: "Preset",
    choices,
    value: "own",
    onChange: (name): void => (name === "own" ? own && onPick(own) : onPick(presets[name])),
  });
  let listed: string | undefined;
  function set(experiment: Experiment): void {
    const name = presetOf(experiment);
    own = name ? (own ?? context.ownExperiment()) : experiment;
    const label = own && titleOf(own);
    if (label !== listed) field.setChoices(label ? [...choices, { value: "own", label }] : choices);
    listed = label;
    field.set(name ?? "own");
  }
  set(context.experiment);
  return { ...field, set };
}
