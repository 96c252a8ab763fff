import { presets } from "geodpc";
import { seeded } from "./random.js";

const dot = (row, vector) => row.reduce((sum, entry, i) => sum + entry * vector[i], 0);

/** A discrete plant with no feedthrough, at rest, as a function from an input to the measured output. */
export function simulator({ A, B, C }, noise, random) {
  let state = A.map(() => 0);
  return (u) => {
    const y = C.map((row) => dot(row, state) + noise * random.normal());
    state = A.map((row, i) => dot(row, state) + dot(B[i], u));
    return y;
  };
}

/** A recording under unit Gaussian inputs. */
export function record(plant, samples, noise, seed) {
  const random = seeded(seed);
  const u = Array.from({ length: samples }, () => plant.B[0].map(() => random.normal()));
  return { u, y: u.map(simulator(plant, noise, random)) };
}

export const fourTank = presets["four-tank"].plant;
export const lag = { A: [[0.8]], B: [[0.5]], C: [[1]] };

export const zeros = (rows, columns) => Array.from({ length: rows }, () => Array(columns).fill(0));
