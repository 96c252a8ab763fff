import { type Experiment, GeodpcError } from "geodpc";
import { button, checkbox, segmented, textBox } from "../../../ui/controls.js";
import { openDialog } from "../../../ui/dialog.js";
import { html } from "../../../ui/dom.js";
import type { Field } from "../../../ui/field.js";
import { messageOf } from "../../../ui/format.js";
import { notice } from "../../../ui/notice.js";
import { listText, readList, readRows, weightText } from "../panel/typed.js";
import { type Adopt, type Arrival, freshExperiment } from "./adopt.js";
import { type Form, type PlantText, plantText, readPlant } from "./plant-text.js";

type Texts = PlantText & { noise: string; feedback: string; keep: boolean };
type TextKey = Exclude<keyof Texts, "form" | "continuous" | "keep">;

function arrival(texts: Texts, present: Experiment): Arrival {
  const feedback = readRows(texts.feedback, "feedback");
  const source = { title: "Your plant", plant: readPlant(texts), noise: readList(texts.noise, "noise") };
  if (!texts.keep) {
    return {
      experiment: freshExperiment({ ...source, data: feedback && { feedback } }, ["deepc", "mpc"]),
      fresh: true,
    };
  }
  const { description, ...settings } = present;
  return { experiment: { ...settings, ...source, data: { ...present.data, feedback } }, fresh: false };
}

/** The form's name for the argument that an error is about. */
function culprit(error: unknown): string {
  const argument = (error instanceof GeodpcError && error.argument) || messageOf(error);
  return /^(?:plant\.|data\.)?([\w.]*)/.exec(argument)?.[1] ?? "";
}

/** A form for a linear plant, which starts from the one on show. */
export function openPlantDialog(parent: Element, present: Experiment, adopt: Adopt): void {
  const linear = Boolean(present.plant) && !("pendulum" in (present.plant ?? {}));
  const noise = linear ? listText(present.noise) : "0.01";
  const texts: Texts = {
    ...plantText(present.plant),
    noise,
    feedback: linear ? weightText(present.data?.feedback) : "",
    keep: false,
  };
  const fields = new Map<string, Field<string>>();
  const problem = notice("danger");
  const assign =
    <Key extends keyof Texts>(key: Key) =>
    (value: Texts[Key]): void => {
      texts[key] = value;
    };

  function box(
    key: TextKey,
    label: string,
    more: { rows?: number; hint?: string; placeholder?: string },
  ): HTMLElement {
    const field = textBox({ label, value: texts[key], onChange: assign(key), ...more });
    fields.set(key, field);
    return field.element;
  }

  const forms: Record<Form, HTMLElement> = {
    "state-space": html(
      "div",
      { class: "pairs" },
      box("A", "A", { rows: 3 }),
      box("B", "B", { rows: 3 }),
      box("C", "C", { rows: 2 }),
      box("D", "D", { rows: 2, placeholder: "zero" }),
    ),
    "transfer-function": html(
      "div",
      { class: "pairs" },
      box("numerator", "Numerator", { rows: 2, hint: "From the highest power of s or z down." }),
      box("denominator", "Denominator", { rows: 2 }),
      box("inputs", "Number of inputs", { placeholder: "1" }),
      html(
        "p",
        { class: "hint" },
        "With several channels, write one line for each pair: every input to the first output, then to the second.",
      ),
    ),
  };
  function showForm(form: Form): void {
    texts.form = form;
    for (const [name, element] of Object.entries(forms)) element.hidden = name !== form;
  }
  showForm(texts.form);

  async function submit(): Promise<void> {
    problem.show();
    for (const field of fields.values()) field.setError();
    try {
      await adopt(arrival(texts, present));
      dialog.close();
    } catch (error: unknown) {
      const field = fields.get(culprit(error));
      if (field) field.setError(messageOf(error));
      else problem.show(messageOf(error));
    }
  }

  const choices = [
    { value: "state-space", label: "State space" },
    { value: "transfer-function", label: "Transfer function" },
  ] as const;
  const keep = checkbox({
    label: "Keep the present settings",
    hint: "Otherwise order, windows and weights are chosen from the recording, and the controllers are tuned.",
    value: false,
    onChange: assign("keep"),
  });
  const dialog = openDialog(
    parent,
    "Your plant",
    html(
      "p",
      { class: "lede" },
      "Type or paste matrices as MATLAB or numpy prints them. The controllers will see only a recording of this plant.",
    ),
    segmented<Form>({ label: "Form of the model", choices, value: texts.form, onChange: showForm }).element,
    ...Object.values(forms),
    checkbox({
      label: "Continuous time, sampled with a zero-order hold",
      value: texts.continuous,
      onChange: assign("continuous"),
    }).element,
    html(
      "div",
      { class: "columns short-fields" },
      box("sampleTime", "Sample time", { placeholder: "1" }),
      box("delay", "Input delay", { placeholder: "none" }),
      box("noise", "Noise σ", { placeholder: "none" }),
      box("offset.u", "Input offset", { placeholder: "none" }),
      box("offset.y", "Output offset", { placeholder: "none" }),
      box("feedback", "Gain K, if unstable", { placeholder: "none" }),
    ),
    linear && keep.element,
    problem.element,
    html("div", { class: "row" }, button("Record and control it", submit, "primary")),
  );
}
