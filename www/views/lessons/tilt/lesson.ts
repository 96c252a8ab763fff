import { html } from "../../../ui/dom.js";
import { formatNumber } from "../../../ui/format.js";
import { foot, type Point, scale, unit } from "../../geometry/vectors.js";
import { cloudRadius, cloudTable, createCloudBoard, drawCloud } from "../cloud.js";
import type { Figure, Lesson, Tools } from "../lesson.js";
import { roomNormal } from "../room.js";
import { spread } from "../spread.js";
import { model, type Name, type Result } from "./model.js";
import text from "./text.math.html";

function planes(tools: Tools<Name>): Figure<Name, Result> {
  const board = createCloudBoard("True and fitted plane", (turn: number): void => tools.change({ turn }));
  const chart = tools.chart({ title: "Tilt, in degrees", xLabel: "samples", xLog: true, height: 300 });

  return {
    element: html("div", { class: "columns pictures" }, board.element, chart.element),
    knobs: ["noise", "samples", "amplitude", "turn"],
    show({ cloud, normal, tilt, trend }, { samples, turn }): void {
      const pen = board.penAt(turn);
      const rim = (of: Point, sign: number): Point =>
        scale(unit(foot(pen.camera.right, of)), sign * (cloudRadius + 0.3));
      const caption = `This estimate is tilted by ${formatNumber(Number(tilt.toFixed(2)), 2)}°.`;
      board.show({
        marks: [
          pen.disc(roomNormal, cloudRadius, { color: "truth", width: 1.5 }),
          pen.disc(normal, cloudRadius, { color: "estimate", width: 2, dash: [7, 4] }),
          ...drawCloud(pen, cloud),
          pen.symbol(rim(roomNormal, -1), "Y", "truth"),
          pen.symbol(rim(normal, 1), "Ŷ", "estimate"),
        ],
        description: `${cloud.length} points, scattered about the true plane.`,
        caption,
        table: () => cloudTable(cloud),
      });
      const { low, middle, high } = spread(trend.map(({ tilts }): number[] => tilts));
      const label = "Nine recordings: median and range";
      chart.update({
        x: trend.map((one): number => one.samples),
        series: [
          { label: "This one", x: [samples], y: [tilt], stroke: { color: "text" }, shape: "points" },
          { label, y: middle, stroke: { color: "estimate" } },
        ],
        bands: [{ label, low, high, color: "estimate" }],
        yRange: [0, 1.05 * Math.max(10, tilt, ...high)],
      });
    },
  };
}

export const lesson: Lesson<Name, Result> = {
  name: "Noise",
  title: "Noise tilts the subspace",
  model,
  seeded: true,
  text,
  figures: (tools) => [planes(tools)],
};
