import { type Child, fill, html } from "../../ui/dom.js";
import { formatNumber } from "../../ui/format.js";
import { score } from "../reading/scores.js";
import type { ViewContext } from "../view.js";
import { createBoard } from "./board.js";
import { flatCamera, orbitCamera } from "./camera.js";
import type { Finding } from "./examine.js";
import { createHandle, turnByDragging } from "./handle.js";
import type { Landscape } from "./landscape.js";
import { drawSubspaces } from "./subspaces.js";
import { drawTerrain } from "./terrain.js";
import { createTilter } from "./tilter.js";
import type { Point } from "./vectors.js";

export interface Moves {
  x(point: Point): void;
  /** Left out, b stays where it is. */
  b?(point: Point): void;
  /** Left out, the estimate stays where it is. */
  tilt?(degrees: number): void;
  turn?(degrees: number): void;
}

export interface Pictures {
  element: HTMLElement;
  show(finding: Finding, turn?: number): void;
}

function costs({ worst, trustingCost, best, exact, descent, question }: Finding): Child[] {
  // Rounding would otherwise show as a cost of 1e−32.
  const text = (cost: number): string => formatNumber(Number(cost.toFixed(4)));
  const least =
    best.status === "optimal" ? text(best.cost) : `${text(best.lowerBound)} to ${text(best.cost)}`;
  return [
    score("If Ŷ is right", "text", text(trustingCost)),
    descent && score("Algorithm 1 reports", "gradient", text(descent.cost)),
    question.chooser === "exact" &&
      exact.status !== "optimal" &&
      score("Exact’s bounds", "text", `${text(exact.lowerBound)} to ${text(exact.cost)}`),
    score("Worst case of x", "worst", text(worst.cost)),
    score("Least worst case", "exact", least),
  ];
}

/** What the landscape depends on. */
function keyOf({ question: { b, rho, gamma, tilt } }: Finding): string {
  return String([b, rho, gamma, tilt]);
}

/** The subspaces beside the landscape, with their handles and the costs under them. */
export function createPictures(context: Pick<ViewContext<unknown>, "lane" | "fail">, moves: Moves): Pictures {
  const subspaces = createBoard("The worst subspace");
  const terrain = createBoard("Worst cost, for every x");
  const b = moves.b && createHandle(subspaces.surface, "Target b", moves.b);
  const x = createHandle(subspaces.surface, "Decision x", moves.x);
  const estimate = moves.tilt && createTilter(subspaces.surface, moves.tilt);
  const walker = createHandle(terrain.surface, "Decision x on the landscape", moves.x);
  const numbers = html("dl", { class: "costs" });
  // The landscape takes many solves, so it has a worker of its own and never holds up a drag.
  const lane = context.lane();
  let latest: Finding | undefined;
  let landscape: Landscape | undefined;
  let surveyed = "";
  let surveying = Promise.resolve();
  let turned = 0;
  if (moves.turn) turnByDragging(subspaces.surface, (): number => turned, moves.turn);

  function showTerrain(): void {
    if (!latest || !landscape) return;
    terrain.show(drawTerrain(landscape, latest));
    walker.set(latest.descent ? latest.question.x : latest.x, flatCamera);
  }

  /** One survey at a time, each to its end: a lane would stop the slow ones, and a drag would show none. */
  async function catchUp(): Promise<void> {
    terrain.surface.classList.add("stale");
    while (latest && surveyed !== keyOf(latest)) {
      surveyed = keyOf(latest);
      landscape = (await lane.run("survey", latest.question)) ?? landscape;
      showTerrain();
    }
    terrain.surface.classList.remove("stale");
  }

  return {
    element: html(
      "div",
      { class: "stack" },
      html("div", { class: "columns pictures" }, subspaces.element, terrain.element),
      numbers,
    ),
    show(finding: Finding, turn = 0): void {
      [latest, turned] = [finding, turn];
      const flat = finding.x.length === 2;
      const camera = flat ? flatCamera : orbitCamera(turn, 76, 215);
      subspaces.surface.classList.toggle("turns", !flat);
      subspaces.show(drawSubspaces(finding, camera, b !== undefined));
      estimate?.set(finding.question, camera);
      b?.set(finding.question.b, camera);
      if (finding.question.chooser === "reader") x.set(finding.x, camera);
      else x.hide();
      fill(numbers, ...costs(finding));
      showTerrain();
      surveying = surveying.then(catchUp).catch(context.fail);
    },
  };
}
