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
    point: "With γ = 0 no x does better than b itself. Drag b, and x follows it.",
    state: { b: [1.1, 1.6], x: [1.8, 2.15], rho: 0.25, gamma: 0, chooser: "exact" },
  },
  wide: {
    name: "Too much doubt",
    point:
      "This ball holds a line at right angles to b, on which the origin is the nearest point. No x can do better than that.",
    state: { b: [-0.2, 1.6], x: [1.8, 2.15], rho: 0.55, gamma: 0, chooser: "exact" },
  },
  parting: {
    name: "Two answers",
    point:
      "With γ above 0, Algorithm 1 can settle against a line that is not the worst, and report too low a cost.",
    state: { b: [1.1, 1.6], x: [1.8, 2.15], rho: 0.25, gamma: 4, chooser: "gradient" },
  },
} as const satisfies Record<string, Scene>;
