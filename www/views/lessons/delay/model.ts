import { type Contender, type Run, runExperiment } from "geodpc";
import { formatNumber } from "../../../ui/format.js";
import type { Model } from "../model.js";
import { pipe } from "../pipe.js";

export type Name = "delay" | "gain" | "integral" | "derivative";

export interface Result {
  /** Exact, then the reader's PID. */
  runs: Run[];
  reference: number[];
}

const longestDelay = 25;
/** The PID may cost this many times as much as Exact. */
const goal = 1.35;
const limits = { u: { min: -1.5, max: 1.5 } };
export const leak = { at: 130, u: -0.25 };

const seconds = { readout: (): string => "s" };

export const model: Model<Name, Result> = {
  knobs: {
    delay: { ...seconds, label: "Dead time", min: 0, max: longestDelay, step: 1, start: longestDelay },
    gain: {
      label: "PID gain",
      symbol: { text: "Kc", color: "pid" },
      min: 0.05,
      max: 2,
      step: 0.01,
      start: 0.7,
    },
    integral: {
      ...seconds,
      label: "Integral time",
      symbol: { text: "Ti", color: "pid" },
      min: 2,
      max: 60,
      step: 0.5,
      start: 5,
    },
    derivative: {
      ...seconds,
      label: "Derivative time",
      symbol: { text: "Td", color: "pid" },
      min: 0,
      max: 15,
      step: 0.5,
      start: 0,
    },
  },
  sample: { gain: 0.3, integral: 21 },

  compute({ delay, gain, integral, derivative }, seed): Result {
    const controllers: Contender[] = [
      { name: "Exact" },
      { name: "Your PID", method: "pid", pid: { Kc: gain, Ti: integral, Td: derivative } },
    ];
    const { runs, reference } = runExperiment({
      ...pipe(delay, seed),
      steps: 260,
      loads: [leak],
      limits,
      controllers,
    });
    return { runs, reference: reference.y.flat() };
  },

  check({ delay }, { runs: [exact, pid] }) {
    if (delay < longestDelay) return { passed: false, message: `Keep the dead time at ${longestDelay} s.` };
    const ratio = (pid?.cost ?? Infinity) / (exact?.cost ?? 1);
    const measured = `Your PID costs ${formatNumber(ratio)} times as much as Exact.`;
    if (ratio <= goal) return { passed: true, message: measured };
    const swings = Math.max(...(pid?.y.flat() ?? [])) > 1.15;
    const nudge = swings
      ? "It overshoots: lower the gain, or lengthen the integral time."
      : "It is sluggish: raise the gain, or shorten the integral time.";
    return { passed: false, message: `${measured} ${nudge}` };
  },
};
