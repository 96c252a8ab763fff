import type { Contender } from "geodpc";
import { type LoopMethod, methodOf } from "../loop/contenders.js";

const chosen: Partial<Record<LoopMethod, readonly (keyof Contender)[]>> = {
  exact: ["rho", "gamma", "terminal"],
  deepc: ["lambdaG", "lambdaY", "terminal"],
  ddmpc: ["lambdaAlpha", "lambdaSigma", "terminal"],
};

/** The options that tuning chooses for a controller: none for a method that cannot be tuned. */
export function tunableOptions(contender: Contender): readonly (keyof Contender)[] {
  return chosen[methodOf(contender)] ?? [];
}
