// The picture of one x: the ball of subspaces, everywhere that it can send x, and the worst of those.

import type { Child } from "../../ui/dom.js";
import { formatNumber, toDegrees } from "../../ui/format.js";
import type { Stroke } from "../../ui/strokes.js";
import { flatAxes, spaceAxes } from "./axes.js";
import type { Drawing } from "./board.js";
import type { Camera } from "./camera.js";
import type { Finding } from "./examine.js";
import { formatPoint } from "./handle.js";
import { Pen } from "./pen.js";
import { estimateOf } from "./problem.js";
import { gripOf } from "./tilter.js";
import { add, cross, dot, ellipse, foot, normalOf, type Point, scale, unit } from "./vectors.js";

const estimateStroke: Stroke = { color: "estimate", width: 2 };
const worstStroke: Stroke = { color: "worst", width: 2, dash: [9, 4] };
const assumedStroke: Stroke = { color: "gradient", width: 1.5, dash: [2, 4] };
const dropStroke: Stroke = { color: "decision", width: 1.25, dash: [3, 3] };
const discRadius = 2.4;

/** Algorithm 1's subspace, where it is not the worst one. */
function assumed({ descent, worst }: Finding): Point | undefined {
  return descent && Math.abs(dot(descent.normal, worst.normal)) < 1 - 1e-4 ? descent.normal : undefined;
}

/** The direction of the line with this normal, pointing right. */
function along([a = 0, b = 0]: Point): Point {
  return scale([b, -a], b < 0 ? -1 : 1);
}

function lines(pen: Pen, finding: Finding, normal: Point): Child[] {
  const { x, worst, question } = finding;
  const tilted = (share: number): Point => {
    const angle = share * Math.asin(question.rho);
    return add(scale(normal, Math.cos(angle)), along(normal), -Math.sin(angle));
  };
  const ends = (of: Point): Point[] => [scale(along(of), -12), scale(along(of), 12)];
  const landings = Array.from({ length: 41 }, (_: unknown, i: number): Point => foot(x, tilted(i / 20 - 1)));
  const radius = Math.sqrt(worst.cost);
  const level = ellipse(question.b, [radius / Math.sqrt(1 + question.gamma), 0], [0, radius]);
  const other = assumed(finding);
  const worstAbove = dot(along(worst.normal), normal) > 0;
  return [
    pen.area([...ends(tilted(1)), ...ends(tilted(-1)).reverse()], "ball", 0.12),
    ...flatAxes(pen, "past", "future"),
    pen.loop(level, { color: "worst", width: 1, opacity: 0.45 }),
    pen.line(ends(normal), estimateStroke),
    pen.line(ends(worst.normal), worstStroke),
    other && pen.line(ends(other), assumedStroke),
    pen.line(landings, { color: "ball", width: 5 }),
    pen.symbol(scale(along(normal), -0.9), "Ŷ", "estimate", 0, worstAbove ? -15 : 15),
    pen.symbol(scale(along(worst.normal), -0.9), "Y*", "worst", 0, worstAbove ? 16 : -16),
  ];
}

function planes(pen: Pen, finding: Finding, normal: Point): Child[] {
  const { x, worst, question } = finding;
  const side = unit(cross(normal, [0, 0, 1]));
  const { rho } = question;
  // The normals of the planes on the ball's edge make a cone.
  const edge = ellipse(
    scale(normal, Math.sqrt(1 - rho ** 2)),
    scale(side, rho),
    scale(cross(normal, side), rho),
  );
  const landings = edge.map((tilted: Point): Point => foot(x, tilted));
  const other = assumed(finding);
  const rim = (of: Point): Point => scale(unit(foot(pen.camera.right, of)), -discRadius - 0.15);
  const worstHigher = dot(add(rim(worst.normal), rim(normal), -1), pen.camera.up) > 0;
  return [
    pen.disc(normal, discRadius, { ...estimateStroke, width: 1.5 }, 8),
    pen.disc(worst.normal, discRadius, { ...worstStroke, width: 1.5 }),
    other && pen.disc(other, discRadius, assumedStroke),
    ...spaceAxes(pen, 2.45, ["past", "future 1", "future 2"]),
    pen.area(landings, "ball", 0.3),
    pen.loop(landings, { color: "ball", width: 2 }),
    pen.line([question.b, foot(question.b, normal)], { color: "muted", width: 1, dash: [1, 3] }),
    pen.dot(foot(question.b, normal), "muted", 2),
    pen.symbol(rim(normal), "Ŷ", "estimate", 0, worstHigher ? 11 : -11),
    pen.symbol(rim(worst.normal), "Y*", "worst", 0, worstHigher ? -11 : 11),
  ];
}

function points(pen: Pen, { x, worst, question }: Finding, loose: boolean): Child[] {
  const { b } = question;
  // Each label stands on the side away from the other point.
  const side = dot(add(x, b, -1), pen.camera.right) < -0.01 ? -1 : 1;
  const landed = foot(x, worst.normal);
  return [
    loose && pen.grip(gripOf(question), "estimate"),
    pen.line([x, landed], dropStroke),
    pen.line([landed, b], { color: "worst", width: 2.5 }),
    pen.dot(landed, "worst", 5),
    pen.symbol(landed, "P*x", "worst", 4, 20),
    loose ? pen.grip(b, "target") : pen.dot(b, "target", 5.5),
    pen.symbol(b, "b", "target", -19 * side, -14),
    question.chooser === "reader" ? pen.grip(x, "decision") : pen.dot(x, "decision", 5),
    pen.symbol(x, "x", "decision", 19 * side, -14),
  ];
}

/** `loose` says that the target and the estimate can be dragged. */
export function drawSubspaces(finding: Finding, camera: Camera, loose: boolean): Drawing {
  const { x, worst, question } = finding;
  const pen = new Pen(camera);
  const normal = normalOf(estimateOf(question));
  const upward = scale(normal, Math.sign(normal[1] ?? 1) || 1);
  const flat = x.length === 2;
  const kind = flat ? "line" : "plane";
  const landed = foot(x, worst.normal);
  const tilt = toDegrees(Math.sqrt(Math.max(1 - dot(normal, worst.normal) ** 2, 0)));
  return {
    marks: [...(flat ? lines : planes)(pen, finding, upward), ...points(pen, finding, loose)],
    description:
      `b is at ${formatPoint(question.b)} and x at ${formatPoint(x)}. The worst ${kind} is tilted ` +
      `${formatNumber(tilt)}° from the estimate, and sends x to ${formatPoint(landed)}, ` +
      `at a cost of ${formatNumber(worst.cost)}.`,
    caption:
      (flat
        ? "Every line in the wedge drops x somewhere on the thick arc. The thin oval joins the points that cost as much as the worst."
        : "Every plane in the ball drops x somewhere on the small patch. Drag the background to walk around. Page Up and Page Down move a point in depth.") +
      (assumed(finding) ? ` The dotted ${kind} is the one that Algorithm 1 takes for the worst.` : ""),
    table: () => [
      ["point", ...x.map((_: number, i: number): string => `coordinate ${i + 1}`)],
      ["b", ...question.b],
      ["x", ...x],
      ["worst projection", ...landed],
      ["normal of the estimate", ...normal],
      ["normal of the worst subspace", ...worst.normal],
    ],
  };
}
