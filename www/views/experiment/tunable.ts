import { type Contender, tunedOptions } from "geodpc";
import { methodOf } from "../loop/contenders.js";

/** The options that tuning chooses for a controller: none for a method that cannot be tuned. */
export function tunableOptions(contender: Contender): readonly (keyof Contender)[] {
  const method = methodOf(contender);
  return method === "mpc" ? [] : tunedOptions[method];
}

/** A controller without anything that tuning chooses, so that nothing of an earlier tuning lingers. */
export function untuned(contender: Contender): Contender {
  const rest = { ...contender };
  for (const option of ["tune", ...tunableOptions(contender)] as const) delete rest[option];
  return rest;
}
