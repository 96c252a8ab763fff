import { type Child, fill, html } from "../ui/dom.js";
import { share } from "./axis.js";
import type { Scene } from "./scene.js";
import { valuesAt } from "./text.js";

/** The x of the point that lies nearest to a place along the axis, from 0 to 1. */
function nearest({ series, x: axis }: Scene, place: number): number | undefined {
  let [best, gap]: [number | undefined, number] = [undefined, Infinity];
  for (const { x, y } of series) {
    x.forEach((at: number, i: number): void => {
      const away = Math.abs(share(axis, at) - place);
      const inView = at >= axis.range[0] && at <= axis.range[1];
      if (away < gap && inView && y[i] !== null) [best, gap] = [at, away];
    });
  }
  return best;
}

/** Shows the curves' values under the pointer. Gives the call to make when the scene has changed. */
export function showValuesOnHover(overlay: HTMLElement, sceneOf: () => Scene): () => void {
  const tip = html("div", { class: "tip", "aria-hidden": "true", hidden: true });
  const cursor = html("div", { class: "cursor", hidden: true });
  overlay.append(cursor, tip);
  let place: number | undefined;

  function update(): void {
    const scene = sceneOf();
    const at = place === undefined ? undefined : nearest(scene, place);
    tip.hidden = cursor.hidden = at === undefined;
    if (at === undefined) return;
    cursor.style.left = `${100 * share(scene.x, at)}%`;
    tip.classList.toggle("left", share(scene.x, at) > 0.5);
    fill(tip, ...valuesAt(scene, at).map((line: string): Child => html("div", {}, line)));
  }
  overlay.addEventListener("pointermove", ({ clientX }: PointerEvent): void => {
    // As a share of the rectangle on the screen, which holds under a CSS scale too.
    const { left, width } = overlay.getBoundingClientRect();
    place = (clientX - left) / width;
    update();
  });
  overlay.addEventListener("pointerleave", (): void => {
    place = undefined;
    update();
  });
  return update;
}
