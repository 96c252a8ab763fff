import { type Contender, tunedOptions } from "geodpc";
import { methodOf } from "../loop/contenders.js";

/** The options that tuning chooses for a controller: none for a method that cannot be tuned. */
export function tunableOptions(contender: Contender): readonly (keyof Contender)[] {
  const method = methodOf(contender);
  return method === "mpc" ? [] : tunedOptions[method];
}
