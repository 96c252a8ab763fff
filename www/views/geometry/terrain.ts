// The picture of every x: contours of the worst-case cost, with Algorithm 1's path across them.
import type { Child } from "../../ui/dom.js";
import { formatNumber } from "../../ui/format.js";
import { flatAxes } from "./axes.js";
import type { Drawing } from "./board.js";
import { flatCamera, frame } from "./camera.js";
import type { Finding } from "./examine.js";
import { formatPoint } from "./handle.js";
import type { Contour, Landscape } from "./landscape.js";
import { Pen } from "./pen.js";
import { distance, ellipse, type Point } from "./vectors.js";

const pen = new Pen(flatCamera);
const everywhere = ellipse([0, 0], [20, 0], [0, 20], 4);

/** Each contour's cost, where it crosses the level of the lowest point on the left, if there is room. */
function labels({ contours, lowest }: Landscape): Child[] {
  const taken: Point[] = [lowest];
  return contours.toReversed().map(({ cost, points }: Contour): Child => {
    const offset = ([across = 0, up = 0]: Point): number =>
      across < (lowest[0] ?? 0) ? Math.abs(up - (lowest[1] ?? 0)) : Infinity;
    const at = points.reduce((a: Point, b: Point): Point => (offset(b) < offset(a) ? b : a));
    const [x, y] = flatCamera.place(at);
    const inside = x > 16 && x < frame.width - 16 && y > 12 && y < frame.height - 12;
    if (!inside || taken.some((other: Point): boolean => distance(at, other) < 0.3)) return undefined;
    taken.push(at);
    return pen.note(at, formatNumber(cost, 2), "text");
  });
}

function route({ x, descent }: Finding): Child[] {
  if (!descent) return [pen.grip(x, "decision"), pen.symbol(x, "x", "decision", 19, -13)];
  const [start = x] = descent.path;
  return [
    pen.line(descent.path, { color: "gradient", width: 1.5 }),
    ...descent.path.map((point: Point): Child => pen.dot(point, "gradient", 2.5)),
    pen.grip(start, "decision"),
    pen.symbol(start, "x₀", "decision", 22, -13),
    pen.dot(x, "decision", 5.5),
    distance(x, start) > 0.25 && pen.symbol(x, "x", "decision", -14, -11),
  ];
}

export function drawTerrain(landscape: Landscape, finding: Finding): Drawing {
  const { contours, lowest } = landscape;
  const { best, descent, x, worst } = finding;
  const slice =
    lowest.length === 3 ? " This is the slice through the best x; the rest is seen from the front." : "";
  return {
    marks: [
      pen.area(everywhere, "worst", 0.3),
      ...contours.map(({ points }: Contour): Child => pen.area(points, "background", 0.27)),
      ...contours.map(
        ({ points }: Contour): Child => pen.loop(points, { color: "worst", width: 0.75, opacity: 0.5 }),
      ),
      pen.area(contours.at(-1)?.points ?? [lowest], "exact", 0.22),
      ...flatAxes(pen, "past", "future"),
      ...labels(landscape),
      pen.ring(best.x, "exact", 5.5),
      distance(x, best.x) > 0.1 && pen.note(best.x, "best", "exact", 10, 0, "start"),
      ...route(finding),
    ],
    description:
      `The best x, at ${formatPoint(best.x)}, has a worst case of ${formatNumber(best.cost)}. ` +
      (descent ? `Algorithm 1 goes from ${formatPoint(finding.question.x)} to ` : "x is at ") +
      `${formatPoint(x)}, where the worst case is ${formatNumber(worst.cost)}.`,
    caption: `Each contour joins the choices of x with one worst-case cost. Red is high, and the blue floor is about as low as it gets.${slice}`,
    table: () => [
      ["worst-case cost", ...lowest.map((_: number, i: number): string => `x${i + 1}`)],
      ...contours.flatMap(({ cost, points }: Contour) =>
        points.map((point: Point): number[] => [cost, ...point]),
      ),
    ],
  };
}
