import type { Experiment, Rows } from "geodpc";
import { html } from "../../../ui/dom.js";
import { formatNumber } from "../../../ui/format.js";
import { perChannel, type Schedule, sampleTimeOf, scheduleOf } from "../../loop/channels.js";
import type { Editor } from "../editor.js";
import { boundCheckbox, boundSlider, boundText } from "./bound.js";
import { listText, readList, readRows, readWeight, rowsText, weightText } from "./typed.js";

/** One value stands for every channel. */
function channels(values: number[]): number | number[] {
  return values.length === 1 ? (values[0] ?? 0) : values;
}

/** A first line without a step holds from the start. */
function readSchedule(draft: Experiment, text: string, outputs: number): Schedule | undefined {
  const lines = text
    .split(/[\n;]/)
    .flatMap((line): Rows => readRows(line.replace(/[[\]]/g, ""), "Reference") ?? []);
  const [first, ...later] = lines;
  if (!first) return undefined;
  const stepless =
    first.length === 1 || (first.length === outputs && later.every(({ length }) => length > outputs));
  return [stepless ? [0, ...first] : first, ...later].map(([at = 0, ...y]): Schedule[number] => {
    if (y.length === 0)
      throw new Error("Reference has a line with one number; expected a step, then the values");
    // A given steady input belongs to its output. For any other, the package derives it.
    const known = scheduleOf(draft).find((one): boolean => listText(one.y) === listText(y));
    return { at, u: known?.u, y: channels(y) };
  });
}

function readLoads(text: string, steps: number): Experiment["loads"] {
  return readRows(text, "Loads")?.map(([at = 0, until = 0, ...u]) => {
    if (u.length === 0) throw new Error("Loads has a short line; expected two steps, then the values");
    return { at, until: until < steps ? until : undefined, u: channels(u) };
  });
}

export function taskSection(editor: Editor): HTMLElement[] {
  const steps = (): number => editor.draft.steps ?? editor.outcome?.reference.y.length ?? 0;
  const weight = (key: "Q" | "R", label: string): HTMLElement =>
    boundText(editor, {
      label,
      placeholder: "automatic",
      read: (draft): string => weightText(draft[key]),
      write: (draft, text): Experiment => ({ ...draft, [key]: readWeight(text, key) }),
    });
  return [
    boundText(editor, {
      label: "Reference",
      hint: "A value for each output. To change them, add a line: the step, then the values.",
      placeholder: "automatic",
      rows: 2,
      read: (draft, outcome): string =>
        rowsText(
          scheduleOf(draft).map(({ at, y }) => [at, ...perChannel(y, outcome?.behavior.outputs ?? 1)]),
        ),
      write: (draft, text): Experiment => ({
        ...draft,
        reference: readSchedule(draft, text, editor.outcome?.behavior.outputs ?? 1),
      }),
    }),
    boundCheckbox(editor, {
      label: "Controllers see changes coming",
      read: (draft): boolean => draft.preview === true,
      write: (draft, preview): Experiment => ({ ...draft, preview }),
    }),
    boundSlider(editor, {
      label: "Length of the run",
      min: 10,
      max: 600,
      step: 10,
      readout(length: number): string {
        const period = sampleTimeOf(editor.draft);
        return period ? `steps, time ${formatNumber(length * period, 4)}` : "steps";
      },
      read: steps,
      write: (draft, value): Experiment => ({ ...draft, steps: value }),
    }),
    html("div", { class: "pairs" }, weight("Q", "Output weight Q"), weight("R", "Input weight R")),
    boundText(editor, {
      label: "Loads",
      hint: "Unmeasured, on the inputs. A line for each: from step, until step, then a value for each input.",
      placeholder: "none",
      rows: 2,
      read: (draft, outcome): string => {
        const inputs = outcome?.behavior.inputs ?? 1;
        return rowsText(
          (draft.loads ?? []).map(({ at, until, u }) => [at, until ?? steps(), ...perChannel(u, inputs)]),
        );
      },
      write: (draft, text): Experiment => ({ ...draft, loads: readLoads(text, steps()) }),
    }),
    boundText(editor, {
      label: "Random disturbance",
      hint: "Process noise on the inputs: its standard deviation.",
      placeholder: "none",
      read: (draft): string => listText(draft.processNoise),
      write: (draft, text): Experiment => ({ ...draft, processNoise: readList(text, "Random disturbance") }),
    }),
  ];
}
