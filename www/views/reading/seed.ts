import { button } from "../../ui/controls.js";
import { html } from "../../ui/dom.js";

export const lastSeed = 1_000_000;

export interface SeedControl {
  element: HTMLElement;
  set(seed: number): void;
}

/** Counts seeds up, so that a class that presses it twice is looking at the same run. */
export function seedControl(onChange: (seed: number) => void): SeedControl {
  let current = 0;
  const label = html("span", { class: "hint" });
  const next = button("New seed", (): void => onChange((current % lastSeed) + 1));
  return {
    element: html("div", { class: "row" }, next, label),
    set(seed: number): void {
      current = seed;
      label.textContent = `Seed ${seed}`;
    },
  };
}
