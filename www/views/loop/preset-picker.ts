import { type Experiment, type PresetName, presets } from "geodpc";
import { type Choice, select } from "../../ui/controls.js";
import type { Field } from "../../ui/field.js";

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

export function presetPicker(first: Experiment, onPick: (preset: Experiment) => void): Field<Experiment> {
  const field = select<PresetName | "own">({
    label: "Preset",
    choices,
    value: "own",
    onChange: (name): void => (name === "own" ? undefined : onPick(presets[name])),
  });
  let shown: string | undefined;
  function set(experiment: Experiment): void {
    const name = presetOf(experiment) ?? "own";
    if (name + titleOf(experiment) === shown) return;
    shown = name + titleOf(experiment);
    field.setChoices(name === "own" ? [...choices, { value: name, label: titleOf(experiment) }] : choices);
    field.set(name);
  }
  set(first);
  return { ...field, set };
}
