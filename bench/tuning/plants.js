import { presets } from "geodpc";
import { seeded } from "../../tests/support/random.js";

const NOISE = 0.1;

const times = (matrix, vector) =>
  matrix.map((row) => row.reduce((sum, value, j) => sum + value * vector[j], 0));
const add = (a, b) => a.map((value, i) => value + b[i]);
const table = (rows, columns, entry) =>
  Array.from({ length: rows }, () => Array.from({ length: columns }, entry));

/** Real poles and complex pairs in modal form, with radii from 0.5 to 0.99. */
function modes(order, random) {
  const A = table(order, order, () => 0);
  for (let i = 0; i < order; i++) {
    const radius = 0.5 + 0.49 * Math.sqrt(random.uniform());
    const angle = i + 1 < order && random.uniform() < 0.5 ? 0.1 + 1.4 * random.uniform() : 0;
    A[i][i] = radius * Math.cos(angle);
    if (angle === 0) continue;
    A[i + 1][i + 1] = A[i][i];
    A[i][i + 1] = radius * Math.sin(angle);
    A[i + 1][i] = -A[i][i + 1];
    i++;
  }
  return A;
}

/** The outputs after each of 2,000 steps under `input`, from rest. */
function respond({ A, B, C }, input) {
  let state = A.map(() => 0);
  return Array.from({ length: 2000 }, () => {
    state = add(times(A, state), times(B, input()));
    return times(C, state);
  });
}

/** Each output has a standard deviation of 1 under unit white inputs. The reference is a steady output of size 1. */
function randomPlant(seed) {
  const random = seeded(seed);
  const [order, inputs, outputs] = [2 + random.below(5), 1 + random.below(2), 1 + random.below(2)];
  const plant = {
    A: modes(order, random),
    B: table(order, inputs, random.normal),
    C: table(outputs, order, random.normal),
  };
  const noisy = respond(plant, () => Array.from({ length: inputs }, random.normal));
  plant.C = plant.C.map((row, i) => {
    const spread = Math.hypot(...noisy.map((y) => y[i])) / Math.sqrt(noisy.length);
    return row.map((value) => value / spread);
  });
  const held = Array.from({ length: inputs }, random.normal);
  const steady = respond(plant, () => held).at(-1);
  const y = steady.map((value) => value / Math.hypot(...steady));
  const name = `${seed}: order ${order}, ${inputs} in, ${outputs} out`;
  return {
    name,
    experiment: { version: 1, seed, plant, noise: NOISE, reference: { y }, steps: 100, Q: 1, R: 0.1 },
  };
}

/** The paper's two plants with their own data length and weights, after `count` random ones. */
export function plants(first, count) {
  const papers = ["double-integrator-0.1", "laplacian-0.1"].map((name) => ({
    name: presets[name].title,
    experiment: { ...presets[name], steps: 100 },
  }));
  return [...Array.from({ length: count }, (_, i) => randomPlant(first + i)), ...papers];
}
