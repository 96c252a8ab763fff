import type { Series } from "../../../chart/types.js";
import { html, svg } from "../../../ui/dom.js";
import { formatPoint } from "../../geometry/handle.js";
import { dot } from "../../geometry/vectors.js";
import { cloudRadius, cloudTable, createCloudBoard, drawCloud } from "../cloud.js";
import type { Figure, Lesson, Tools } from "../lesson.js";
import { roomNormal } from "../room.js";
import { model, type Name, type Result } from "./model.js";
import text from "./text.math.html";

function plane(tools: Tools<Name>): Figure<Name, Result> {
  const chart = tools.chart({ title: "A recording", xLabel: "time", height: 300 });
  const board = createCloudBoard("Its pieces, as points", (turn: number): void => tools.change({ turn }));

  return {
    element: html("div", { class: "columns pictures" }, chart.element, board.element),
    knobs: ["time", "turn"],
    show({ u, y, cloud }, { time, turn }): void {
      const point = cloud[time] ?? [];
      const [input = 0, next = 0, output = 0] = point;
      const piece = (x: number[], y: number[]): Series => ({
        label: "The piece at t",
        x,
        y,
        stroke: { color: "past" },
        shape: "points",
      });
      chart.update({
        series: [
          piece([time, time + 1], [output, next]),
          piece([time], [input]),
          { label: "Output y", y, stroke: { color: "text", width: 1.5 } },
          { label: "Input u", y: u, stroke: { color: "noise", width: 1, dash: [3, 2] }, shape: "steps" },
        ],
        spans: [{ label: "", from: time - 0.5, to: time + 1.5, color: "past" }],
      });
      const pen = board.penAt(turn);
      // The plane fades in as the view comes round to its edge, so that the reader finds it.
      const facing = Math.abs(dot(roomNormal, pen.camera.toward));
      const disc = pen.disc(roomNormal, cloudRadius, { color: "truth", width: 1.5 }, 8);
      board.show({
        marks: [
          svg("g", { opacity: Math.max(1 - facing / 0.5, 0) }, disc),
          ...drawCloud(pen, cloud),
          pen.ring(point, "past", 7),
          pen.dot(point, "past", 3.5),
        ],
        description: `${cloud.length} points on one plane. The ringed one, for time ${time}, is at ${formatPoint(point)}.`,
        table: () => cloudTable(cloud),
      });
    },
  };
}

function cliff(tools: Tools<Name>): Figure<Name, Result> {
  const chart = tools.chart({
    title: "Singular values of a hidden plant’s Hankel matrix",
    xLabel: "number, largest first",
    yLog: true,
  });
  return {
    element: chart.element,
    knobs: ["window"],
    show({ singularValues, rank }): void {
      const x = singularValues.map((_: number, i: number): number => i + 1);
      // An exact zero has no place on a log axis.
      const y = singularValues.map((value: number): number => Math.max(value, 1e-17));
      chart.update({
        series: [
          {
            label: "Directions in the data",
            x: x.slice(0, rank),
            y: y.slice(0, rank),
            stroke: { color: "truth" },
            shape: "points",
          },
          {
            label: "Zero, but for rounding",
            x: x.slice(rank),
            y: y.slice(rank),
            stroke: { color: "noise" },
            shape: "rings",
          },
        ],
        yRange: [1e-18, 1e4],
        description: `Of ${y.length} singular values, ${rank} are large and the rest are zero but for rounding.`,
      });
    },
  };
}

export const lesson: Lesson<Name, Result> = {
  name: "Subspaces",
  title: "Trajectories form a subspace",
  model,
  seeded: true,
  text,
  answers: ["order"],
  figures: (tools) => [plane(tools), cliff(tools)],
};
