import { button } from "../../ui/controls.js";
import { type Child, fill, html, setAttributes } from "../../ui/dom.js";
import { messageOf, sentence } from "../../ui/format.js";
import { notice } from "../../ui/notice.js";
import type { Outcome } from "./derived.js";

export interface Step {
  element: HTMLElement;
  /** Draws what the user's entries come to. Called for the open step only, after every change. */
  draw(): void;
}

export interface Stop {
  name: string;
  /** What the step is for, in a sentence or two. */
  lede: string;
  make(): Step;
}

export interface Path<Key> {
  element: HTMLElement;
  /** Opens a step, if it is not open, and draws it. */
  draw(key: Key): void;
}

/** Numbered steps, each open to revisit. One is made when it is first opened. */
export function path<Key extends string>(stops: Record<Key, Stop>, onOpen: (key: Key) => void): Path<Key> {
  const keys = Object.keys(stops) as Key[];
  const made = new Map<Key, Step>();
  const title = html("h3", { tabindex: -1 });
  const lede = html("p", { class: "lede" });
  const body = html("div");
  const onward = html("div", { class: "row onward" });
  const marks = keys.map((key: Key, i: number): HTMLElement => {
    const mark = button("", (): void => onOpen(key));
    mark.append(html("b", {}, String(i + 1)), " ", html("span", {}, stops[key].name));
    return mark;
  });
  const list = html("nav", { class: "steps", "aria-label": "Steps" }, ...marks);
  let open: Key | undefined;

  function goOn(key: Key): void {
    onOpen(key);
    title.focus({ preventScroll: true });
    list.scrollIntoView({ block: "nearest" });
  }

  function enter(key: Key, step: Step): void {
    const at = keys.indexOf(key);
    const next = keys[at + 1];
    for (const [i, mark] of marks.entries()) setAttributes(mark, { "aria-current": i === at && "step" });
    title.textContent = stops[key].name;
    lede.textContent = stops[key].lede;
    fill(body, step.element);
    fill(onward, next && button(`Next: ${stops[next].name}`, (): void => goOn(next), "primary"));
    open = key;
  }

  const head = html("div", { class: "step-head" }, html("div", { class: "view-head" }, title, lede), onward);
  return {
    element: html("div", { class: "stack" }, list, head, body),
    draw(key: Key): void {
      const step = made.get(key) ?? stops[key].make();
      made.set(key, step);
      if (key !== open) enter(key, step);
      step.draw();
    },
  };
}

export interface Standing {
  element: HTMLElement;
  /** `figures` are hidden without a value, and dimmed while a new one is worked out. */
  show(outcome: Outcome<unknown>, warnings: readonly string[], ...figures: HTMLElement[]): void;
}

/** What a step says above its figures: that it waits, works or has failed, and every warning so far. */
export function standing(texts: { working: string; empty?: string }): Standing {
  const status = html("p", { class: "standing", role: "status" });
  const problem = notice("danger");
  const cautions = notice("warning");
  let shown = "";
  return {
    element: html("div", { class: "standings" }, status, problem.element, cautions.element),
    show({ value, error, working = false }, warnings, ...figures): void {
      const isEmpty = value === undefined && error === undefined;
      const waiting = isEmpty ? (working ? texts.working : (texts.empty ?? "")) : "";
      if (status.textContent !== waiting) status.textContent = waiting;
      status.classList.toggle("working", working);
      problem.show(error === undefined ? "" : sentence(messageOf(error)));
      const lines = [...new Set(warnings)].map(sentence);
      if (lines.join() !== shown) cautions.show(...lines.map((line): Child => html("p", {}, line)));
      shown = lines.join();
      for (const figure of figures) {
        figure.hidden = value === undefined;
        setAttributes(figure, { "data-drawn": working && "outdated" });
      }
    },
  };
}
