import { type Camera, frame } from "./camera.js";
import { createHandle } from "./handle.js";
import { directionOf, type Setting, tiltThrough } from "./problem.js";
import { dot, type Point, scale } from "./vectors.js";

/** How near to the line a pointer takes hold of it, in the frame's units. */
const grasp = 12;

/** Where the estimate has its grip. */
export function gripOf(setting: Setting): Point {
  const direction = directionOf(setting);
  // A steep line leaves the flat picture soon at its lower end.
  return scale(direction, (direction[1] ?? 0) < -0.35 && direction.length === 2 ? -1 : 2.3);
}

/** Tilts the estimate by its grip, and a line by any of its points. */
export function createTilter(
  surface: HTMLElement,
  onTilt: (degrees: number) => void,
): { set(setting: Setting, camera: Camera): void } {
  const handle = createHandle(surface, "Estimate Ŷ", (point: Point): void => onTilt(tiltThrough(point)));
  let now: { setting: Setting; camera: Camera } | undefined;

  function pointAt({ clientX, clientY }: PointerEvent, camera: Camera): Point {
    const { left, top, width } = surface.getBoundingClientRect();
    const [[x, y], ratio] = [camera.place([0, 0]), frame.width / width];
    return scale([(clientX - left) * ratio - x, y - (clientY - top) * ratio], 1 / camera.zoom);
  }
  function isOnLine(event: PointerEvent): boolean {
    if (now?.setting.b.length !== 2 || event.target !== surface) return false;
    const [along = 0, up = 0] = directionOf(now.setting);
    return Math.abs(dot(pointAt(event, now.camera), [-up, along])) * now.camera.zoom < grasp;
  }
  surface.addEventListener("pointerdown", (event: PointerEvent): void => {
    if (isOnLine(event)) surface.setPointerCapture(event.pointerId);
  });
  surface.addEventListener("pointermove", (event: PointerEvent): void => {
    const held = now?.setting.b.length === 2 && surface.hasPointerCapture(event.pointerId);
    surface.style.cursor = held || isOnLine(event) ? "grab" : "";
    if (now && held) onTilt(tiltThrough(pointAt(event, now.camera)));
  });
  return {
    set(setting: Setting, camera: Camera): void {
      now = { setting, camera };
      handle.set(gripOf(setting), camera);
    },
  };
}
