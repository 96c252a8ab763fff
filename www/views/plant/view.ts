import { button } from "../../ui/controls.js";
import { html } from "../../ui/dom.js";
import loopCss from "../loop/loop.css";
import marginsCss from "../margins/margins.css";
import type { View, ViewContext } from "../view.js";
import { askedFor } from "./arrival.js";
import { intake } from "./data/intake.js";
import { DataSource } from "./data/source.js";
import { dataStep } from "./data/step.js";
import { Design } from "./design/design.js";
import { designStops, exportStop } from "./design/stops.js";
import { path } from "./path.js";
import css from "./plant.css";
import { createStore, partOf } from "./store.js";
import { freshWork, parseWork, type Work } from "./work.js";

function mount(root: HTMLElement, context: ViewContext<null, Work>): void {
  const draw = (): void => steps.draw(store.value.step);
  const store = createStore(context.kept ?? freshWork, context.keep, draw);
  const source = new DataSource(store, context.lane(), draw);
  const design = new Design(context, () => source.data(), partOf(store, "design"), draw);
  const parts = { store, source, design, intake: intake(context, store) };
  const steps = path<Work["step"]>(
    {
      data: {
        name: "Data",
        lede: "A log of your plant is all that is needed: one row for each sample, taken while its inputs were changed. One step of each input will do.",
        make: () => dataStep(context, parts),
      },
      ...designStops(context, design),
      export: exportStop(context, design),
    },
    (step): void => store.change({ step }, { undoable: false }),
  );

  const back = button("Back to the experiment", (): void => context.open(undefined), "quiet");
  back.classList.add("without-tabs");
  const lede = "From a log to a controller that you can run. Your data stays in this browser.";
  const head = html(
    "div",
    { class: "view-head" },
    html("h2", {}, "Your plant"),
    html("p", { class: "lede" }, lede),
  );
  root.append(
    html(
      "div",
      { class: "stack" },
      html("div", { class: "step-head" }, context.shows("text") && head, back),
      steps.element,
    ),
  );

  context.onDrop((dropped): void => {
    store.change({ step: "data" }, { undoable: false });
    parts.intake.take(dropped);
  });
  const asked = askedFor();
  if (asked) store.change({ step: "data", source: asked }, { undoable: false });
  else draw();
}

/** Its work holds the user's logs, so it is kept in the browser and never in a link. */
export const view: View<null, Work> = {
  css: loopCss + marginsCss + css,
  initial: null,
  parse: (): null => null,
  parseKept: parseWork,
  mount,
};
