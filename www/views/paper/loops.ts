// Figures 1 to 3: the closed loops.
import { type Contender, type Progress, type Run, runExperiment } from "geodpc";
import type { Band, Series } from "../../chart/types.js";
import { formatNumber } from "../../ui/format.js";
import { methods, referenceStroke, type Stroke, variant } from "../../ui/strokes.js";
import { column } from "../loop/channels.js";
import {
  finalError,
  type Noise,
  noiselessCase,
  noises,
  type PaperPlant,
  paperCase,
  references,
} from "./cases.js";
import { type Computed, type Measurements, part } from "./figure.js";

interface Loops {
  noise: Noise;
  runs: Run[];
}

const defaultDdmpc = { name: "DD-MPC, our defaults", method: "ddmpc" } as const;

function runLoops(plant: PaperPlant, seed: number, progress: Progress, more: Contender[] = []): Loops[] {
  const nominal = runExperiment(noiselessCase(plant, seed, "nominal")).runs.map(
    (run: Run): Run => ({ ...run, name: "Nominal, no noise" }),
  );
  return noises.map((noise: Noise, i: number): Loops => {
    const experiment = paperCase(plant, noise, seed, ["gradient", "exact", "ddmpc"]);
    const controllers = [...(experiment.controllers ?? []), ...more];
    const { runs } = runExperiment(
      { ...experiment, controllers },
      { onProgress: part(progress, i, noises.length) },
    );
    return { noise, runs: [...runs, ...nominal] };
  });
}

function curve(run: Run, signal: "u" | "y"): Series {
  const shape = signal === "u" ? "steps" : "line";
  const stroke = variant(methods[run.method].stroke, Number(run.name === defaultDdmpc.name));
  return { label: run.name, y: column(run[signal]), stroke, shape };
}

function outputs(plant: PaperPlant, { noise, runs }: Loops): Computed["charts"][number] {
  const band = ({ name, y, method }: Run): Band => ({
    label: name,
    low: column(y).map((value: number): number => value - noise),
    high: column(y).map((value: number): number => value + noise),
    color: method,
    opacity: 0.09,
  });
  return {
    title: `Output at noise ${noise}`,
    xLabel: "step t",
    yLabel: "y",
    series: runs.map((run: Run): Series => curve(run, "y")),
    bands: runs
      .filter(
        ({ method, name }: Run): boolean =>
          ["gradient", "ddmpc"].includes(method) && name !== defaultDdmpc.name,
      )
      .map(band),
    rules: [{ label: "", axis: "y", at: references[plant], stroke: referenceStroke }],
  };
}

function scores(plant: PaperPlant, loops: readonly Loops[]): Measurements {
  const cells = (run: Run | undefined): string[] =>
    run?.status === "completed"
      ? [formatNumber(run.cost), formatNumber(Number(finalError(run, references[plant]).toFixed(4)), 2)]
      : ["diverged", "–"];
  return {
    head: [
      "Controller",
      ...noises.flatMap((noise: Noise): string[] => [`Cost at ${noise}`, `Final error at ${noise}`]),
    ],
    rows: (loops[0]?.runs ?? []).map(({ name }: Run, i: number): string[] => [
      name,
      ...loops.flatMap(({ runs }: Loops): string[] => cells(runs[i])),
    ]),
  };
}

export function tracking(seed: number, progress: Progress): Computed {
  const loops = runLoops("double-integrator", seed, progress);
  const inputs = loops.map(({ noise, runs }: Loops): Computed["charts"][number] => ({
    title: `Input at noise ${noise}`,
    xLabel: "step t",
    yLabel: "u",
    height: 200,
    series: runs.map((run: Run): Series => curve(run, "u")),
  }));
  return {
    charts: [...loops.map((one: Loops) => outputs("double-integrator", one)), ...inputs],
    measurements: scores("double-integrator", loops),
  };
}

export function regulation(seed: number, progress: Progress): Computed {
  const loops = runLoops("laplacian", seed, progress, [defaultDdmpc]);
  return {
    charts: loops.map((one: Loops) => outputs("laplacian", one)),
    measurements: scores("laplacian", loops),
  };
}

const inputStrokes: readonly Stroke[] = [
  { color: "gradient" },
  { color: "past", dash: [5, 3], width: 1.5 },
  { color: "noise", dash: [2, 2], width: 1.5 },
];

export function regulationInputs(seed: number, progress: Progress): Computed {
  const loops = noises.map((noise: Noise, i: number) => {
    const experiment = paperCase("laplacian", noise, seed, ["gradient"]);
    const u = runExperiment(experiment, { onProgress: part(progress, i, noises.length) }).runs[0]?.u ?? [];
    const series = inputStrokes.map((stroke: Stroke, j: number): Series & { y: number[] } => ({
      label: `Input ${j + 1}`,
      y: column(u, j),
      stroke,
      shape: "steps",
    }));
    return { noise, series };
  });
  return {
    charts: loops.map(({ noise, series }) => ({
      title: `Algorithm 1’s inputs at noise ${noise}`,
      xLabel: "step t",
      yLabel: "u",
      series,
    })),
    measurements: {
      head: ["Noise", ...inputStrokes.map((_: Stroke, j: number): string => `Peak of input ${j + 1}`)],
      rows: loops.map(({ noise, series }): string[] => [
        String(noise),
        ...series.map(({ y }): string => formatNumber(Math.max(...y.map(Math.abs)), 2)),
      ]),
    },
  };
}
