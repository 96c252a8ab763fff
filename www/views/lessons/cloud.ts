import type { Table } from "../../chart/text.js";
import { svg } from "../../ui/dom.js";
import { spaceAxes } from "../geometry/axes.js";
import { type Board, createBoard } from "../geometry/board.js";
import { orbitCamera } from "../geometry/camera.js";
import { turnByDragging } from "../geometry/handle.js";
import { Pen } from "../geometry/pen.js";
import type { Point } from "../geometry/vectors.js";

const names = ["u(t)", "y(t + 1)", "y(t)"];

export const cloudRadius = 3.1;

export interface CloudBoard extends Board {
  /** Draws from this turn, which the next drag starts from. */
  penAt(turn: number): Pen;
}

export function createCloudBoard(title: string, onTurn: (turn: number) => void): CloudBoard {
  const board = createBoard(title);
  let turned = 0;
  board.surface.classList.add("turns");
  turnByDragging(board.surface, (): number => turned, onTurn);
  return {
    ...board,
    penAt(turn: number): Pen {
      turned = turn;
      return new Pen(orbitCamera(turn, 52, 195));
    },
  };
}

/** The axes, and every point as one mark: a thousand elements would slow a drag. */
export function drawCloud(pen: Pen, points: readonly Point[]): SVGElement[] {
  const dot = (point: Point): string =>
    `M${pen.camera.place(point).map((at: number): string => at.toFixed(1))}h0`;
  const dots = svg("path", {
    d: points.map(dot).join(""),
    stroke: "var(--text)",
    "stroke-width": points.length > 300 ? 2.5 : 4.5,
    "stroke-linecap": "round",
    "stroke-opacity": 0.6,
  });
  return [...spaceAxes(pen, 3.3, names), dots];
}

export function cloudTable(points: readonly Point[]): Table {
  return [names, ...points.map((point: Point): number[] => [...point])];
}
