import type { Plant } from "geodpc";
import type { Point } from "../../geometry/vectors.js";
import type { Model } from "../model.js";
import { record } from "../record.js";
import { cloudOf, room, roomWindow, turnKnob } from "../room.js";

export type Name = "time" | "turn" | "window" | "order";

export interface Result {
  u: number[];
  y: number[];
  cloud: Point[];
  singularValues: number[];
  rank: number;
}

const samples = 60;
const hiddenPlant: Plant = { numerator: [0.5, 0.2, 0.3], denominator: [1, -1.9, 1.6, -0.54] };

/** Singular values below this share of the largest are rounding. */
export const rounding = 1e-10;

export const model: Model<Name, Result> = {
  knobs: {
    time: {
      label: "Time",
      symbol: { text: "t", color: "past" },
      min: 0,
      max: samples - 2,
      step: 1,
      start: 20,
    },
    turn: turnKnob,
    window: {
      label: "Window length",
      symbol: { text: "L", color: "text" },
      min: 4,
      max: 20,
      step: 1,
      start: 8,
    },
    order: {
      label: "Number of states",
      symbol: { text: "n", color: "text" },
      min: 1,
      max: 8,
      step: 1,
      start: 1,
    },
  },
  sample: { order: 3 },

  compute({ window }, seed): Result {
    const small = record(room, roomWindow, { seed, data: { samples } });
    const split = { past: 3, horizon: window - 3, order: 3 };
    const { singularValues } = record(hiddenPlant, split, { seed, data: { samples: 200 } }).behavior;
    const rank = singularValues.filter(
      (value: number): boolean => value > rounding * (singularValues[0] ?? 0),
    ).length;
    return { u: small.u, y: small.y, cloud: cloudOf(small), singularValues, rank };
  },

  check({ window, order }, { rank }) {
    return order === rank - window
      ? {
          passed: true,
          message: `The rank is ${rank}: ${window} for the inputs, and ${order} for the state.`,
        }
      : {
          passed: false,
          message: `With n = ${order}, ${window + order} values would stand above the cliff. Count them again.`,
        };
  },
};
