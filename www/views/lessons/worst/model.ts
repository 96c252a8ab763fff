import { formatNumber } from "../../../ui/format.js";
import { examine, type Finding } from "../../geometry/examine.js";
import type { Model } from "../model.js";

export type Name = "rho" | "past" | "future";

export const target = { b: [1.1, 1.6], gamma: 1 };
const goal = { rho: 0.25, excess: 0.02 };

const coordinate = { min: -3, max: 3, step: 0.01 } as const;

export const model: Model<Name, Finding> = {
  knobs: {
    rho: {
      label: "Radius",
      symbol: { text: "ρ", color: "ball" },
      min: 0,
      max: 0.6,
      step: 0.01,
      start: goal.rho,
    },
    past: { ...coordinate, label: "Past entry", symbol: { text: "x₁", color: "decision" }, start: 1.8 },
    future: { ...coordinate, label: "Future entry", symbol: { text: "x₂", color: "decision" }, start: 2.15 },
  },
  sample: { past: 1.1, future: 1 },

  compute: ({ rho, past, future }): Finding =>
    examine({ ...target, rho, x: [past, future], chooser: "reader", iterations: 1 }),

  check({ rho }, { worst, best }) {
    if (rho < goal.rho) return { passed: false, message: `Keep the radius at ${goal.rho} or more.` };
    const excess = Math.max(worst.cost / best.cost - 1, 0);
    const measured = `Your worst case is ${formatNumber(Number((100 * excess).toFixed(1)))}% above the least.`;
    return excess <= goal.excess
      ? { passed: true, message: measured }
      : { passed: false, message: `${measured} Walk down the landscape, across its contours.` };
  },
};
