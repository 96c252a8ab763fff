import type { State } from "./state.js";

export interface Scene {
  name: string;
  /** What to look at. */
  point: string;
  state: Omit<State, "turn" | "iterations">;
}

export const scenes = {
  equal: {
    name: "Equal weights",
    point: "With γ = 0 the best x is b itself, however wide the ball. Drag b, and x follows it.",
    state: { b: [1.1, 1.3], x: [2, 1.6], rho: 0.2, gamma: 0, chooser: "exact" },
  },
  wide: {
    name: "Too much doubt",
    point: "This ball holds a line at right angles to b. No x can then do better than the origin does.",
    state: { b: [0.3, 1.5], x: [2, 1.6], rho: 0.55, gamma: 0, chooser: "exact" },
  },
  parting: {
    name: "Two answers",
    point:
      "With γ above 0, Algorithm 1 can settle against a line that is not the worst, and report too low a cost.",
    state: { b: [1.1, 1.3], x: [2, 1.6], rho: 0.2, gamma: 4, chooser: "gradient" },
  },
} as const satisfies Record<string, Scene>;
