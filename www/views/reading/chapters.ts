import { html, setAttributes } from "../../ui/dom.js";

export interface Chapters {
  element: HTMLElement;
  /** Marks a chapter as the open one, and some as solved. */
  set(current: number, solved?: readonly number[]): void;
}

/** A row of buttons, numbered from 1, one for each lesson or figure. */
export function chapters(label: string, names: readonly string[], open: (number: number) => void): Chapters {
  const buttons = names.map((name: string, i: number): HTMLElement => {
    const button = html(
      "button",
      { type: "button" },
      html("b", {}, String(i + 1)),
      " ",
      html("span", {}, name),
    );
    button.addEventListener("click", (): void => open(i + 1));
    return button;
  });
  return {
    element: html("div", { class: "chapters", role: "group", "aria-label": label }, ...buttons),
    set(current: number, solved = []): void {
      for (const [i, button] of buttons.entries()) {
        const done = solved.includes(i + 1);
        setAttributes(button, {
          "aria-current": i + 1 === current && "true",
          class: done && "solved",
          title: done && "Solved",
        });
      }
    },
  };
}
