import type { Contender, Run } from "geodpc";
import { formatNumber, toDegrees } from "../../../ui/format.js";
import { median } from "../../statistics.js";
import { costsOf, runCart, summarise } from "../cart.js";
import type { Model } from "../model.js";
import { remember } from "../remember.js";

export type Name = "rho";

export interface Result {
  /** With the chosen radius, with none, and the nominal controller. */
  runs: Run[];
  /** Their median costs. */
  costs: number[];
  /** The cost on each recording, at each of `radii`. */
  sweep: number[][];
}

export const radii = [0, 0.01, 0.02, 0.04, 0.06, 0.08, 0.1, 0.13, 0.16, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5];
const allowance = 0.1;

const robust = (rho: number, name: string): Contender => ({ name, method: "exact", rho, gamma: 4 });

const sweepOf = remember((seed: number): number[][] => {
  const loops = runCart(
    seed,
    radii.map((rho: number): Contender => robust(rho, String(rho))),
  );
  return radii.map((_: number, nth: number): number[] => costsOf(loops, nth));
});

export const model: Model<Name, Result> = {
  knobs: {
    rho: {
      label: "Radius",
      symbol: { text: "ρ", color: "ball" },
      min: 0,
      max: 0.5,
      step: 0.005,
      start: 0.45,
      readout: (rho: number): string => `${formatNumber(toDegrees(rho), 2)}°`,
    },
  },
  sample: { rho: 0.09 },

  compute({ rho }, seed): Result {
    const loops = runCart(seed, [
      robust(rho, "Your radius"),
      robust(0, "No ball"),
      { name: "Nominal", method: "nominal" },
    ]);
    return { ...summarise(loops), sweep: sweepOf(seed) };
  },

  check({ rho }, { costs: [cost = Infinity], sweep }) {
    const medians = sweep.map(median);
    const least = Math.min(...medians);
    const measured = `The median cost is ${formatNumber(cost)}, and the curve’s lowest is ${formatNumber(least)}.`;
    if (cost <= (1 + allowance) * least) return { passed: true, message: measured };
    const wide = rho > (radii[medians.indexOf(least)] ?? 0);
    return { passed: false, message: `${measured} This ball is too ${wide ? "wide" : "narrow"}.` };
  },
};
