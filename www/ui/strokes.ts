import type { Method } from "geodpc";
import type { Color } from "./palette.js";

/** How a curve is drawn. Lengths are in CSS pixels. */
export interface Stroke {
  color: Color;
  dash?: readonly number[];
  /** Default 2. */
  width?: number;
  opacity?: number;
}

export type AnyMethod = Method | "mpc" | "tsrgda";

/** One name, color and dash pattern for each method, in every view. */
export const methods: Readonly<Record<AnyMethod, { label: string; stroke: Stroke }>> = {
  exact: { label: "Exact", stroke: { color: "exact", width: 2.5 } },
  gradient: { label: "Algorithm 1", stroke: { color: "gradient", dash: [8, 4] } },
  "gradient-dense": { label: "Algorithm 1, dense", stroke: { color: "gradient-dense", dash: [3, 6] } },
  nominal: { label: "Nominal", stroke: { color: "nominal", dash: [2, 3] } },
  ddmpc: { label: "DD-MPC", stroke: { color: "ddmpc", dash: [10, 3, 2, 3] } },
  deepc: { label: "DeePC", stroke: { color: "deepc", dash: [5, 3] } },
  spc: { label: "SPC", stroke: { color: "spc", dash: [7, 3, 2, 3, 2, 3] } },
  tpc: { label: "TPC", stroke: { color: "tpc", dash: [12, 3, 5, 3] } },
  "gamma-ddpc": { label: "γ-DDPC", stroke: { color: "gamma-ddpc", dash: [2, 2, 2, 6] } },
  pid: { label: "PID", stroke: { color: "pid", dash: [6, 2] } },
  mpc: { label: "Model-based MPC", stroke: { color: "mpc", dash: [15, 5], width: 1.5 } },
  tsrgda: { label: "TSRGDA", stroke: { color: "tsrgda", dash: [4, 2] } },
};

export const referenceStroke: Stroke = { color: "reference", width: 1 };
export const learningStroke: Stroke = { color: "truth", dash: [7, 3] };
/** For the moment at which a plant changes. */
export const changeStroke: Stroke = { color: "worst", width: 1 };
export const limitStroke: Stroke = { color: "limit", dash: [6, 4], width: 1 };

/** For the nth curve of one color, such as a method's second run: each differs by its dashes. */
export function variant(stroke: Stroke, nth: number): Stroke {
  if (nth === 0) return stroke;
  const dots = Array.from({ length: 2 * (nth - 1) }, (): number => 2);
  return { ...stroke, width: 1.5, dash: [4, 2, ...dots, 12, 2] };
}
