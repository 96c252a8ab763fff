import type { Experiment } from "geodpc";

/** A log that is made on the spot, from a simulated plant. */
export interface SampleLog {
  label: string;
  /** Time, the inputs, then the outputs. */
  header: string[];
  experiment: Pick<Experiment, "plant" | "noise" | "data">;
}

export const samples = {
  oven: {
    label: "An oven with dead time",
    header: ["Time (s)", "Heater (%)", "Temperature (°C)"],
    experiment: {
      plant: {
        numerator: [1.5],
        denominator: [1200, 80, 1],
        continuous: true,
        sampleTime: 5,
        delay: 60,
        offset: { u: 40, y: 80 },
      },
      noise: 0.2,
      data: { samples: 600, excitation: "prbs", amplitude: 20, hold: 20 },
    },
  },
  tanks: {
    label: "Two coupled tanks",
    header: ["Time (s)", "Pump A (%)", "Pump B (%)", "Level A (cm)", "Level B (cm)"],
    experiment: {
      plant: {
        A: [
          [-0.05, 0.025],
          [0.025, -0.04],
        ],
        B: [
          [0.012, 0],
          [0, 0.008],
        ],
        C: [
          [1, 0],
          [0, 1],
        ],
        continuous: true,
        sampleTime: 2,
        delay: 4,
        offset: { u: 50, y: [30, 25] },
      },
      noise: 0.05,
      data: { samples: 600, excitation: "prbs", amplitude: 20, hold: 20 },
    },
  },
} satisfies Record<string, SampleLog>;

export type SampleName = keyof typeof samples;
