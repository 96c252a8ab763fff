import { button, textBox } from "../../ui/controls.js";
import { html } from "../../ui/dom.js";

export const lastSeed = 1_000_000;

export interface SeedControl {
  element: HTMLElement;
  set(seed: number): void;
}

/** A box for the seed. Its button counts up, so that a class that presses it twice is looking at the same run. */
export function seedControl(onChange: (seed: number) => void): SeedControl {
  let current = 0;
  const box = textBox({
    label: "Seed",
    value: "",
    onChange(text: string): void {
      if (!/^\d+$/.test(text.trim()) || Number(text) > lastSeed)
        throw new Error(`Use a whole number from 0 to ${lastSeed.toLocaleString("en")}.`);
      onChange(Number(text));
    },
  });
  const next = button("New seed", (): void => onChange((current % lastSeed) + 1));
  return {
    element: html("div", { class: "row seed-control" }, box.element, next),
    set(seed: number): void {
      current = seed;
      box.set(String(seed));
    },
  };
}
