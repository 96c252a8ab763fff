// Figures 4 to 7: what Algorithm 1 does inside the closed loop.
import { type Experiment, type Plan, type Progress, runExperiment } from "geodpc";
import { formatNumber } from "../../ui/format.js";
import { methods } from "../../ui/strokes.js";
import { mean, type Noise, noiselessCase, noises, type PaperPlant, paperCase } from "./cases.js";
import { type Computed, part } from "./figure.js";
import { thinned } from "./thinned.js";

const stroke = { ...methods.gradient.stroke, dash: [] };

/** The step whose iterations the paper plots. */
export const shownStep: Readonly<Record<PaperPlant, number>> = { "double-integrator": 50, laplacian: 10 };

export function plansOf(experiment: Experiment, steps: number, onProgress?: Progress): Plan[] {
  return runExperiment({ ...experiment, steps }, { trace: true, onProgress }).runs[0]?.plans ?? [];
}

/** λ* at each step's last iterate. */
export function multipliersOf(plans: readonly Plan[]): number[] {
  return plans.map(({ history }: Plan): number => history?.lambda.at(-1) ?? Number.NaN);
}

export function convergence(plant: PaperPlant, seed: number, progress: Progress): Computed {
  const step = shownStep[plant];
  const cases: [string, Experiment][] = [
    ["no noise, ρ = 0", noiselessCase(plant, seed, "gradient")],
    ...noises.map((noise: Noise): [string, Experiment] => [
      `noise ${noise}`,
      paperCase(plant, noise, seed, ["gradient"]),
    ]),
  ];
  const solves = cases.map(([name, experiment], i: number) => {
    const plan = plansOf(experiment, step + 1, part(progress, i, cases.length))[step];
    const { cost = [], gradientNorm = [] } = plan?.history ?? {};
    return { name, cost, gradientNorm, status: plan?.status ?? "diverged" };
  });
  const chart = (label: string, name: string, values: number[]): Computed["charts"][number] => ({
    title: `${label}: ${name}`,
    xLabel: "iterate (1 is the start)",
    xLog: true,
    height: 200,
    legend: false,
    series: [{ label, stroke, ...thinned(values), shape: values.length > 1 ? "line" : "points" }],
  });
  return {
    charts: [
      ...solves.map(({ name, cost }) => chart("Cost", name, cost)),
      ...solves.map(({ name, gradientNorm }) => ({ ...chart("Gradient", name, gradientNorm), yLog: true })),
    ],
    measurements: {
      head: ["Case", "Iterations", "Last cost", "Last gradient norm", "Status"],
      rows: solves.map(({ name, cost, gradientNorm, status }): string[] => [
        name,
        String(Math.max(cost.length - 1, 0)),
        formatNumber(cost.at(-1) ?? Number.NaN),
        formatNumber(gradientNorm.at(-1) ?? Number.NaN, 2),
        status,
      ]),
    },
  };
}

export function multipliers(plant: PaperPlant, seed: number, progress: Progress): Computed {
  const loops = noises.map((noise: Noise, i: number) => {
    const plans = plansOf(paperCase(plant, noise, seed, ["gradient"]), 100, part(progress, i, noises.length));
    return { noise, lambda: multipliersOf(plans) };
  });
  return {
    charts: loops.map(({ noise, lambda }) => ({
      title: `Multiplier at noise ${noise}`,
      xLabel: "step t",
      yLabel: "λ*",
      legend: false,
      yRange: [0, 1.05 * Math.max(...lambda)],
      series: [{ label: "λ*", y: lambda, stroke }],
    })),
    measurements: {
      head: ["Noise", "Mean λ*, first 10 steps", "Steps 50 to 74", "Steps 75 to 99"],
      rows: loops.map(({ noise, lambda }): string[] => [
        String(noise),
        ...[lambda.slice(0, 10), lambda.slice(50, 75), lambda.slice(75)].map((stretch: number[]): string =>
          formatNumber(mean(stretch)),
        ),
      ]),
    },
  };
}
