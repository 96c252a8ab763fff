import type { Experiment, PerChannel, Rows } from "geodpc";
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
    const known = scheduleOf(draft).find((one): boolean => listText(one.y as PerChannel) === listText(y));
    return { at, u: known?.u, y: channels(y) };
  });
}

/** Lines of "from step, until step, values". One that lasts to the end of the run lasts for ever. */
function readSpans(text: string, name: string, steps: number) {
  return readRows(text, name)?.map(([at = 0, until = 0, ...values]) => {
    if (values.length === 0) throw new Error(`${name} has a short line; expected two steps, then the values`);
    return { at, until: until < steps ? until : undefined, values: channels(values) };
  });
}

/** Output disturbances of one kind, with those of the other kind as they were. */
function withOutputDisturbances(
  draft: Experiment,
  kind: "y" | "drift",
  spans: ReturnType<typeof readSpans> = [],
): Experiment {
  const other = kind === "y" ? "drift" : "y";
  const kept = (draft.outputDisturbances ?? []).filter((one): boolean => one[other] !== undefined);
  const all = [
    ...kept.map((one) => ({ ...one, [kind]: undefined })),
    ...spans.map(({ values, ...span }) => ({ ...span, [kind]: values })),
  ];
  return { ...draft, outputDisturbances: all.length > 0 ? all : undefined };
}

export function taskSection(editor: Editor): HTMLElement[] {
  const steps = (): number => editor.draft.steps ?? editor.outcome?.reference.y.length ?? 0;
  const weight = (key: "Q" | "R" | "moveWeight", label: string): HTMLElement =>
    boundText(editor, {
      label,
      placeholder: "automatic",
      read: (draft): string => weightText(draft[key]),
      write: (draft, text): Experiment => ({ ...draft, [key]: readWeight(text, label) }),
    });
  const onOutputs = (kind: "y" | "drift", label: string, hint: string): HTMLElement =>
    boundText(editor, {
      label,
      hint,
      placeholder: "none",
      rows: 1,
      read: (draft, outcome): string =>
        rowsText(
          (draft.outputDisturbances ?? []).flatMap(
            ({ at, until, [kind]: values }): Rows =>
              values === undefined
                ? []
                : [[at, until ?? steps(), ...perChannel(values, outcome?.behavior.outputs ?? 1)]],
          ),
        ),
      write: (draft, text): Experiment =>
        withOutputDisturbances(draft, kind, readSpans(text, label, steps())),
    });
  return [
    boundText(editor, {
      label: "Reference",
      hint: "A value for each output. To change them, add a line: the step, then the values.",
      placeholder: "automatic",
      rows: 2,
      read: (draft, outcome): string =>
        rowsText(
          scheduleOf(draft).map(({ at, y }) => [
            at,
            ...perChannel(y as PerChannel, outcome?.behavior.outputs ?? 1),
          ]),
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
    weight("moveWeight", "Weight on input moves"),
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
      write: (draft, text): Experiment => ({
        ...draft,
        loads: readSpans(text, "Loads", steps())?.map(({ values, ...span }) => ({ ...span, u: values })),
      }),
    }),
    onOutputs(
      "y",
      "Output disturbances",
      "Unmeasured. A line for each: from step, until step, then a value for each output.",
    ),
    onOutputs("drift", "Output drift", "As above, with the growth in one step."),
    boundText(editor, {
      label: "Measured disturbances",
      hint: "A line for each change: the step, then a value for each.",
      placeholder: "at rest",
      rows: 2,
      read(draft, outcome): string | undefined {
        const amount = outcome?.behavior.disturbances;
        const lines = (draft.disturbances ?? []).map(({ at, d }) => [at, ...perChannel(d, amount ?? 1)]);
        return amount ? rowsText(lines) : undefined;
      },
      write: (draft, text): Experiment => ({
        ...draft,
        disturbances: readRows(text, "Measured disturbances")?.map(([at = 0, ...d]) => ({
          at,
          d: channels(d),
        })),
      }),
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
