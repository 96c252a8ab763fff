import { html } from "../../../ui/dom.js";
import { workbench } from "../../loop/workbench.js";
import { marginsPanel } from "../../margins/panel.js";
import { type Step, standing } from "../path.js";
import type { Checked, Design } from "./design.js";
import { methodChoice, paceSlider } from "./method.js";
import type { StepContext } from "./stops.js";

/** The chosen controller's margins, which follow the slider. */
export function marginsStep(context: StepContext, design: Design): Step {
  const state = standing({ working: "Tuning both controllers…", empty: "There is no data yet." });
  const panel = marginsPanel(context);
  const controls = [methodChoice(design), paceSlider(design)];
  const note = html("p", { class: "hint", role: "status" });
  let shown: Checked | undefined;

  function draw(): void {
    const outcome = design.checked();
    const checked = outcome.value;
    for (const control of controls) control.draw();
    state.show(outcome, design.warnings("margins"), panel.element);
    note.textContent = checked && !checked.isFinal ? "Tuning again for this setting…" : "";
    if (checked && checked !== shown) {
      const { analysis, options, model, isFinal } = checked;
      panel.show(analysis, {
        inputs: model.data.names.u,
        sampleTime: model.data.sampleTime,
        unit: model.data.unit,
      });
      if (isFinal) context.report(structuredClone({ step: "margins", options, analysis }));
    }
    shown = checked;
  }

  const element = workbench([panel.element], [state.element], [...controls.map((one) => one.element), note]);
  element.classList.add("controls-first");
  return { element, draw };
}
