import type { Experiment } from "geodpc";
import { type Child, html } from "../../ui/dom.js";
import { lazyDisclosure } from "../../ui/lazy.js";
import loopCss from "../loop/loop.css";
import { presetPicker } from "../loop/preset-picker.js";
import { workbench } from "../loop/workbench.js";
import marginsCss from "../margins/margins.css";
import type { View, ViewContext } from "../view.js";
import { loopCharts } from "./charts.js";
import { diagnostics } from "./diagnostics.js";
import { Editor } from "./editor.js";
import css from "./experiment.css";
import { heading } from "./heading.js";
import { ownButtons } from "./own/entry.js";
import {
  gammaSlider,
  noiseSlider,
  rhoSlider,
  samplesSlider,
  seedControls,
  windowSlider,
} from "./panel/sliders.js";
import { Safety } from "./safety.js";
import { scores } from "./scores.js";
import { tuner } from "./tuning.js";

function mount(root: HTMLElement, context: ViewContext<null>): void {
  const editor = new Editor(context);
  const charts = loopCharts(context, editor);
  const head = heading(editor);
  const estimate = diagnostics(context, editor);
  const safety = new Safety(context, editor);
  const tuning = tuner(context, editor);

  function presets(): HTMLElement {
    const picker = presetPicker(context, (preset: Experiment): void => editor.edit(preset, picker));
    editor.onSettings((): void => picker.set(editor.draft));
    return picker.element;
  }

  /** Settings that are one click away, and whose code is fetched with that click. */
  function folded(summary: string, load: () => Promise<(editor: Editor) => Child[]>): HTMLElement {
    return lazyDisclosure(summary, async (): Promise<Child[]> => {
      const controls = (await load())(editor);
      editor.refresh();
      return controls;
    });
  }

  function recording(): HTMLElement {
    const section = folded(
      "Recording and estimate",
      async () => (await import("./panel/recording.js")).recordingSection,
    );
    editor.onSettings((): void => {
      section.hidden = Boolean(editor.draft.behavior);
    });
    return section;
  }

  /** The parts that the element's `controls` attribute asks for, by their names there. */
  const chosen = (parts: Record<string, () => HTMLElement>): Child[] =>
    Object.entries(parts).flatMap(([name, make]): Child[] => (context.shows(name) ? [make()] : []));

  const controls = chosen({
    preset: presets,
    noise: () => noiseSlider(editor),
    rho: () => rhoSlider(editor, estimate.distance),
    gamma: () => gammaSlider(editor),
    past: () => windowSlider(editor, "past"),
    horizon: () => windowSlider(editor, "horizon"),
    samples: () => samplesSlider(editor),
    seed: () => seedControls(editor),
    tune: () => tuning.control,
    own: () => ownButtons(context),
    controllers: () =>
      folded("Controllers", async () => (await import("./panel/controllers.js")).controllersSection),
    limits: () => folded("Limits", async () => (await import("./panel/limits.js")).limitsSection),
    task: () => folded("Task and disturbances", async () => (await import("./panel/task.js")).taskSection),
    recording,
  });
  const details = chosen({
    margins: () =>
      lazyDisclosure("Is the loop safe?", async () =>
        (await import("./margins.js")).marginsSection(context, editor, safety),
      ),
    diagnostics: () => estimate.element,
    export: () =>
      lazyDisclosure("Save and export", async (section) =>
        (await import("./exports.js")).exportsSection(context, editor, section),
      ),
  });
  const more = html("div", {}, tuning.report, ...details);
  const results = html(
    "div",
    { class: "stack" },
    head.cautions,
    charts.u,
    ...chosen({ scores: () => scores(editor, safety) }),
  );
  editor.tie(charts.y, results);
  const rest = [editor.status, results, more];
  root.append(workbench([context.shows("text") && head.title, charts.y], rest, controls));
  editor.edit(context.experiment);
}

/** The main view. All of its state is the shared experiment. */
export const view: View<null> = {
  css: loopCss + marginsCss + css,
  initial: null,
  parse: (): null => null,
  mount,
};
