import type { State } from "./state.js";

export interface Scene {
  name: string;
  /** What to look at. */
  point: string;
  /** What the reader may move without making the point untrue. */
  holdsFor?: keyof State;
  state: Omit<State, "turn" | "tilt" | "iterations">;
}

export const scenes = {
  equal: {
    name: "Equal weights",
    point: "With γ = 0 no x does better than b itself. Drag b, and x follows it.",
    holdsFor: "b",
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
  bounded: {
    name: "Only a bound",
    point:
      "With a wide ball and a heavy past, the exact solver’s bounds lie far apart, and its x is not the best. Choose Exchange to reach the floor.",
    state: { b: [1.29, 0.39], x: [1.8, 2.15], rho: 0.6, gamma: 15, chooser: "exact" },
  },
} as const satisfies Record<string, Scene>;
