// The plant of lessons 7 to 9: a valve, a pipe that takes time, and a lag.
import type { Experiment, Run } from "geodpc";
import type { ChartData } from "../../chart/types.js";
import { referenceStroke, type Stroke } from "../../ui/strokes.js";

/** 2·exp(−delay·s)/(10s + 1), sampled once a second, and recorded for five minutes. */
export function pipe(delay: number, seed: number): Experiment {
  return {
    version: 2,
    seed,
    plant: { numerator: [2], denominator: [10, 1], continuous: true, sampleTime: 1, delay },
    noise: 0.02,
    data: { samples: 300, excitation: "prbs", hold: 10 },
    reference: { y: 1 },
    Q: 1,
    moveWeight: 2,
  };
}

export const timeLabel = "time (s)";

/** The runs' flows, on an axis that a loop which swings cannot stretch. */
export function flowChart(
  runs: readonly Pick<Run, "name" | "y">[],
  strokes: readonly Stroke[],
  reference: readonly number[],
): ChartData {
  const series = runs.map(({ name, y }, i: number) => ({
    label: name,
    y: y.flat(),
    stroke: strokes[i] ?? referenceStroke,
  }));
  return {
    series: [...series, { label: "reference", y: reference, stroke: referenceStroke, shape: "steps" }],
    yRange: [-0.6, 2],
  };
}
