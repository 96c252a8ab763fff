import { button } from "../../ui/controls.js";
import { type Child, fill, html } from "../../ui/dom.js";
import type { Field } from "../../ui/field.js";
import { workbench } from "../loop/workbench.js";
import { readDecimal } from "../plant/decimal.js";
import { attempt, type Outcome } from "../plant/derived.js";
import type { Checked, Design } from "../plant/design/design.js";
import { methodChoice } from "../plant/design/method.js";
import { type Step, standing } from "../plant/path.js";
import { BoxError, blame, keptBox, partOf, type Store } from "../plant/store.js";
import type { ViewContext } from "../view.js";
import type { Bench } from "./bench.js";
import type { Safety, Sample } from "./board/sampler.js";
import { runCharts, runList, speedChoice } from "./log.js";
import type { Rig } from "./rig.js";
import { hindrance } from "./test-step.js";

const keyOf = (name: string): string => `hold:${name}`;
const labelOf = (name: string): string => `Hold ${name} at`;

/** Why this controller must not run on this board, if that is so. */
function objection({ model, analysis }: Checked, { inputs, outputs }: Safety): string | undefined {
  const { u, y } = model.data.names;
  if ([...u, ...y].join() !== [...inputs, ...outputs].map(({ name }): string => name).join()) {
    return "The model is of a board with other channels. Run a test on this one.";
  }
  return analysis.verdict === "unstable"
    ? "This loop would be unstable. Make the controller gentler."
    : undefined;
}

/** Close the loop on the board. */
export function loopStep(
  context: ViewContext<null, Bench>,
  store: Store<Bench>,
  rig: Rig,
  design: Design,
): Step {
  const lane = context.lane();
  const parts = [
    runCharts(context, store, rig, "loop"),
    runList(store),
    speedChoice(store, rig),
    methodChoice(design),
  ] as const;
  const state = standing({ working: "Tuning…" });
  const boxes = html("div", { class: "pairs" });
  const note = html("p", { class: "hint" });
  const fields = new Map<string, Field<string>>();
  /** The design in use, which the sliders of the other steps leave alone, and what it has to say. */
  let running: { checked: Checked; reference: number[]; warnings: readonly string[] } | undefined;

  function reference({ task }: Checked): Outcome<number[]> {
    return attempt(rig.safety(), ({ outputs }: Safety): number[] =>
      outputs.map(({ name, min, max }, i): number => {
        const value =
          readDecimal(store.value.boxes[keyOf(name)], keyOf(name), labelOf(name)) ?? task.reference[i] ?? 0;
        if (value > min && value < max) return value;
        throw new BoxError(keyOf(name), `${value} is past the cut-off of ${name}.`);
      }),
    );
  }

  async function run(checked: Checked, wanted: number[]): Promise<void> {
    const now = { checked, reference: wanted, warnings: [] as readonly string[] };
    const { behavior, data } = checked.model;
    let index = -1;
    async function next(last: Sample | undefined): Promise<number[]> {
      if (!last) {
        await lane.run("startLoop", [behavior, checked.options]);
        return data.names.u.map((): number => 0);
      }
      const missed = last.index - index - 1;
      index = last.index;
      const answer = await lane.run("stepLoop", { u: last.u, y: last.y, missed, reference: now.reference });
      now.warnings = answer?.warnings ?? [];
      return answer?.u ?? [];
    }
    running = now;
    try {
      await rig.run({ kind: "loop", sampleTime: data.sampleTime ?? 1, next, reference: () => now.reference });
    } finally {
      running = undefined;
      draw();
    }
  }

  function ready(): [Checked, number[]] | undefined {
    const { value, working } = design.checked();
    const safety = rig.safety().value;
    const wanted =
      value?.isFinal && !working && safety && !objection(value, safety) && reference(value).value;
    return value && wanted && !rig.isDriving ? [value, wanted] : undefined;
  }
  const start = button(
    "Close the loop",
    (): void => {
      const given = ready();
      if (given) run(...given).catch(context.fail);
    },
    "primary",
  );

  function drawBoxes(checked: Checked): void {
    const names = checked.model.data.names.y;
    if (names.map(keyOf).join() !== [...fields.keys()].join()) {
      fields.clear();
      for (const name of names) {
        fields.set(keyOf(name), keptBox(partOf(store, "boxes"), keyOf(name), { label: labelOf(name) }));
      }
      fill(boxes, ...[...fields.values()].map(({ element }): Child => element));
    }
    names.forEach((name: string, i: number): void => {
      fields.get(keyOf(name))?.set(store.value.boxes[keyOf(name)] || String(checked.task.reference[i]));
    });
    const { value, error } = reference(checked);
    blame(fields, error);
    if (running && value) running.reference = value;
  }

  function draw(): void {
    const outcome = design.checked();
    const checked = running?.checked ?? outcome.value;
    const safety = rig.safety().value;
    if (checked) drawBoxes(checked);
    state.show(outcome, [...(running?.warnings ?? []), ...design.warnings("margins")]);
    start.disabled = !ready();
    choice.disabled = rig.isDriving;
    const advice = checked
      ? "The references can be changed while the loop runs."
      : "Run a test first, in step 2.";
    note.textContent = hindrance(rig) ?? (checked && safety && objection(checked, safety)) ?? advice;
    for (const part of parts) part.draw();
  }

  const [charts, list, speed, method] = parts;
  const choice = html("fieldset", { "aria-label": "The controller" }, method.element);
  const controls = [choice, boxes, speed.element, note, start];
  return { element: workbench([charts.element], [state.element, list.element], controls), draw };
}
