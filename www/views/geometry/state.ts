import { savedChoice, savedInteger, savedList, savedNumber, savedObject } from "../../ui/saved.js";
import type { Chooser, Question } from "./examine.js";
import { farthest } from "./handle.js";
import { firstTilt } from "./problem.js";
import type { Point } from "./vectors.js";

export interface State extends Question {
  /** Where the view of space is taken from, in degrees. */
  turn: number;
  tilt: number;
}

export const most = { rho: 0.7, gamma: 15, iterations: 100 };

export const initial: State = {
  b: [1.1, 1.6],
  x: [1.8, 2.15],
  rho: 0.25,
  gamma: 1,
  chooser: "reader",
  iterations: 40,
  turn: -10,
  tilt: firstTilt,
};

/** Where the points start, among lines or among planes. */
export function startIn(dimensions: number): Pick<State, "b" | "x"> {
  return dimensions === 2 ? { b: initial.b, x: initial.x } : { b: [0.3, 1.5, 0.4], x: [1.1, 1.8, 1.3] };
}

export function parse(saved: unknown): State {
  const state = savedObject(saved, "state");
  const point = (name: string): Point =>
    savedList(state[name], name, 3).map((value: unknown): number =>
      savedNumber(value, name, -farthest, farthest),
    );
  const [b, x] = [point("b"), point("x")];
  if (b.length < 2 || x.length !== b.length)
    throw new Error("b and x need two coordinates each, or three each");
  return {
    b,
    x,
    rho: savedNumber(state.rho, "rho", 0, most.rho),
    gamma: savedNumber(state.gamma, "gamma", 0, most.gamma),
    chooser: savedChoice<Chooser>(state.chooser, "chooser", ["reader", "gradient", "exact", "exchange"]),
    iterations: savedInteger(state.iterations, "iterations", 1, most.iterations),
    turn: savedNumber(state.turn, "turn", -180, 180),
    tilt: savedNumber(state.tilt ?? firstTilt, "tilt", -90, 90),
  };
}
