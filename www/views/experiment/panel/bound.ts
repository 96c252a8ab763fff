// Controls tied to the editor, by kind.
import type { Contender, Experiment } from "geodpc";
import { type Choice, checkbox, select, textBox } from "../../../ui/controls.js";
import type { Field } from "../../../ui/field.js";
import { type SliderOptions, slider } from "../../../ui/slider.js";
import { contendersOf } from "../../loop/contenders.js";
import type { Editor } from "../editor.js";
import type { Outcome } from "../runner.js";

export interface Setting<Value> {
  label: string;
  hint?: string;
  read(draft: Experiment, outcome: Outcome | undefined): Value | undefined;
  write(draft: Experiment, value: Value): Experiment;
}

export function boundSlider(
  editor: Editor,
  setting: Setting<number> & Omit<SliderOptions, "value" | "onChange">,
): HTMLElement {
  const make = (onChange: (value: number) => void): Field<number> =>
    slider({ ...setting, value: setting.min, onChange });
  return editor.bind(make, setting.read, setting.write).element;
}

export function boundText(
  editor: Editor,
  setting: Setting<string> & { placeholder?: string; rows?: number },
): HTMLElement {
  const make = (onChange: (value: string) => void): Field<string> =>
    textBox({ ...setting, value: "", onChange });
  return editor.bind(make, setting.read, setting.write).element;
}

export function boundCheckbox(editor: Editor, setting: Setting<boolean>): HTMLElement {
  const make = (onChange: (value: boolean) => void): Field<boolean> =>
    checkbox({ ...setting, value: false, onChange });
  return editor.bind(make, setting.read, setting.write).element;
}

export function boundSelect<Value extends string>(
  editor: Editor,
  setting: Setting<Value> & { choices: readonly Choice<Value>[] },
): HTMLElement {
  const make = (onChange: (value: Value) => void): Field<Value> =>
    select({ ...setting, value: "" as Value, onChange });
  return editor.bind(make, setting.read, setting.write).element;
}

/** The options of the first controller that `applies`, with its defaults as last run. */
export function inForce(
  draft: Experiment,
  outcome: Outcome | undefined,
  applies: (contender: Contender) => boolean,
): Contender | undefined {
  const given = contendersOf(draft).find(applies);
  const used = outcome?.entries.find(({ contender }): boolean => applies(contender))?.run?.options;
  const stated = Object.entries(given ?? {}).filter(([, value]): boolean => (value ?? null) !== null);
  return given && { ...used, ...Object.fromEntries(stated) };
}
