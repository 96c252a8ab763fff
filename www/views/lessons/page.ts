// One lesson's page: figures with their knobs, the text, and the task.

import { button, disclosure } from "../../ui/controls.js";
import { type Child, fill, html } from "../../ui/dom.js";
import type { Field } from "../../ui/field.js";
import { Figures } from "../../ui/figures.js";
import { boundedSlider } from "../reading/bounded.js";
import { prose } from "../reading/prose.js";
import { seedControl } from "../reading/seed.js";
import type { ViewContext } from "../view.js";
import type { Lesson } from "./lesson.js";
import { startOf, type Values, type Verdict } from "./model.js";

export interface Actions {
  change(values: Partial<Values>): void;
  reseed(seed: number): void;
  check(): void;
}

export interface Page {
  element: HTMLElement;
  figures: Figures<object>;
  /** Whether a box holds something that was refused, in which case it says so in place of a verdict. */
  refuses(): boolean;
  /** Moves the controls, and takes back any verdict. */
  set(values: Values, seed: number): void;
  show(result: unknown, values: Values): void;
  judge(verdict: Verdict): void;
}

export function createPage(lesson: Lesson, context: ViewContext<unknown>, actions: Actions): Page {
  const { model } = lesson;
  const fields = new Map<string, Field<number>>();
  for (const [name, knob] of Object.entries(model.knobs)) {
    const onChange = (value: number): void => actions.change({ [name]: value });
    fields.set(name, boundedSlider({ ...knob, value: knob.start, onChange }));
  }
  const controls = (names: readonly string[] = []): Child[] =>
    names.map((name: string): Child => context.shows(name) && fields.get(name)?.element);
  const seed = seedControl(actions.reseed);
  const figures = lesson.figures({ ...context, change: actions.change });
  const texts = lesson.text.split("<hr>").map(prose);

  const verdict = html("p", { class: "notice", role: "status" });
  const trySample = button("Try it", (): void => {
    actions.change({ ...startOf(model), ...model.sample });
    actions.check();
  });
  const task = html(
    "section",
    { class: "task stack", "aria-label": "Task" },
    html("h3", {}, "Your turn"),
    texts.at(-2),
    ...controls(lesson.answers),
    html(
      "div",
      { class: "row" },
      button("Check", actions.check, "primary"),
      button("Start again", (): void => actions.change(startOf(model)), "quiet"),
    ),
    verdict,
    disclosure("A sample answer", texts.at(-1), html("div", {}, trySample)),
  );

  const parts = figures.map(({ element, knobs }, i: number): Child => {
    const reseed = i === 0 && lesson.seeded && context.shows("seed") && seed.element;
    const shown = [...controls(knobs), reseed].filter(Boolean);
    return html(
      "div",
      { class: "split part" },
      html("div", { class: "live" }, element),
      shown.length > 0 && html("div", { class: "panel stack" }, ...shown),
      context.shows("text") && texts[i],
      i === figures.length - 1 && context.shows("task") && task,
    );
  });

  const element = html("div", { class: "stack parts" }, ...parts);
  // A verdict is about the values that it saw, not about what is being typed over them.
  element.addEventListener("input", (): void => fill(verdict));

  function judge({ passed, message }: Verdict): void {
    verdict.className = `notice ${passed ? "good" : "warning"}`;
    fill(verdict, html("b", {}, passed ? "Solved. " : "Not yet. "), message);
  }

  return {
    element,
    figures: new Figures(...figures.map((figure): HTMLElement => figure.element)),
    refuses(): boolean {
      const label = element.querySelector(".field:has([aria-invalid]) > label")?.textContent;
      if (label) judge({ passed: false, message: `First correct the box for “${label}”.` });
      return Boolean(label);
    },
    set(values: Values, current: number): void {
      for (const [name, value] of Object.entries(values)) fields.get(name)?.set(value);
      seed.set(current);
      fill(verdict);
    },
    show(result: unknown, values: Values): void {
      for (const figure of figures) figure.show(result, values);
    },
    judge,
  };
}
