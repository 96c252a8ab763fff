import { html, setAttributes } from "../../ui/dom.js";
import { formatNumber } from "../../ui/format.js";
import { type Camera, frame } from "./camera.js";
import { add, type Point } from "./vectors.js";

/** No coordinate goes beyond this. */
export const farthest = 3;

const keyStep = 0.05;
/** A handle stays this far inside the frame, so that it can always be taken again. */
const margin = 14;
const keys: Readonly<Record<string, readonly ["right" | "up" | "toward", number]>> = {
  ArrowRight: ["right", 1],
  ArrowLeft: ["right", -1],
  ArrowUp: ["up", 1],
  ArrowDown: ["up", -1],
  PageDown: ["toward", 1],
  PageUp: ["toward", -1],
};

export interface Handle {
  set(point: Point, camera: Camera): void;
  hide(): void;
}

export function formatPoint(point: Point): string {
  return `(${point.map((value: number): string => formatNumber(Number(value.toFixed(2)))).join(", ")})`;
}

const clamp = (value: number, low: number, high: number): number => Math.min(Math.max(value, low), high);

function inFrame([x, y]: readonly [number, number]): [number, number] {
  return [clamp(x, margin, frame.width - margin), clamp(y, margin, frame.height - margin)];
}

/** Lets pointer and keyboard move a point that is drawn on `surface`. */
export function createHandle(surface: HTMLElement, label: string, onMove: (point: Point) => void): Handle {
  const element = html("div", {
    class: "handle",
    role: "slider",
    tabindex: 0,
    hidden: true,
    "aria-label": label,
    "aria-roledescription": "point, moved with the arrow keys",
    "aria-valuemin": -farthest,
    "aria-valuemax": farthest,
  });
  surface.append(element);
  let now: { point: Point; camera: Camera } | undefined;

  /** Moves that have not come back yet. One that comes back late must not undo a newer one. */
  let sent: string[] = [];

  function show(point: Point, camera: Camera): void {
    now = { point, camera };
    const [x, y] = inFrame(camera.place(point));
    element.style.left = `${(100 * x) / frame.width}%`;
    element.style.top = `${(100 * y) / frame.height}%`;
    setAttributes(element, {
      hidden: false,
      "aria-valuenow": point[0],
      "aria-valuetext": formatPoint(point),
    });
  }

  /** Moves `point` parallel to the screen until it shows at `to`. */
  function move(point: Point, camera: Camera, to: readonly [number, number]): void {
    const [[x, y], [fromX, fromY]] = [inFrame(to), camera.place(point)];
    const moved = add(
      add(point, camera.right, (x - fromX) / camera.zoom),
      camera.up,
      (fromY - y) / camera.zoom,
    );
    const tidy = moved.map((value: number): number => Number(clamp(value, -farthest, farthest).toFixed(3)));
    show(tidy, camera);
    sent.push(String(tidy));
    onMove(tidy);
  }

  element.addEventListener("pointerdown", ({ pointerId }): void => element.setPointerCapture(pointerId));
  element.addEventListener("pointermove", ({ pointerId, clientX, clientY }): void => {
    if (!now || !element.hasPointerCapture(pointerId)) return;
    const { left, top, width } = surface.getBoundingClientRect();
    const ratio = frame.width / width;
    move(now.point, now.camera, [(clientX - left) * ratio, (clientY - top) * ratio]);
  });
  element.addEventListener("keydown", (event: KeyboardEvent): void => {
    const [direction, sign = 0] = keys[event.key] ?? [];
    if (!now || !direction || (direction === "toward" && now.point.length === 2)) return;
    event.preventDefault();
    const moved = add(now.point, now.camera[direction], sign * keyStep * (event.shiftKey ? 5 : 1));
    move(moved, now.camera, now.camera.place(moved));
  });
  return {
    set(point: Point, camera: Camera): void {
      if (sent.includes(String(point)) && sent.at(-1) !== String(point)) return;
      sent = [];
      show(point, camera);
    },
    hide: (): void => setAttributes(element, { hidden: true }),
  };
}

/** Turns the view when the picture itself is dragged sideways. The view's slider does it by keyboard. */
export function turnByDragging(
  surface: HTMLElement,
  turn: () => number,
  onTurn: (turn: number) => void,
): void {
  let start = { x: 0, turn: 0 };
  surface.addEventListener("pointerdown", ({ target, pointerId, clientX }): void => {
    if (target !== surface || !surface.classList.contains("turns")) return;
    surface.setPointerCapture(pointerId);
    start = { x: clientX, turn: turn() };
  });
  surface.addEventListener("pointermove", ({ pointerId, clientX }): void => {
    if (!surface.hasPointerCapture(pointerId) || !surface.classList.contains("turns")) return;
    const degrees = Math.round(start.turn - (clientX - start.x) / 2);
    onTurn(((((degrees + 180) % 360) + 360) % 360) - 180);
  });
}
