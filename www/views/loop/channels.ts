import type { Experiment, Limits, PerChannel, Reference, Rows } from "geodpc";
import type { ChartData, Rule } from "../../chart/types.js";
import { limitStroke } from "../../ui/strokes.js";

export type Side = "u" | "y";

export function namesOf({ names, behavior }: Experiment): Experiment["names"] {
  return names ?? behavior?.names;
}

export function channelName(experiment: Experiment, side: Side, index: number, channels: number): string {
  const generic = side === "u" ? "input" : "output";
  return namesOf(experiment)?.[side]?.[index] ?? (channels === 1 ? generic : `${generic} ${index + 1}`);
}

/** "Output: position", or "Input 2" where the channel has no name of its own. */
export function channelTitle(experiment: Experiment, side: Side, index: number, channels: number): string {
  const name = channelName(experiment, side, index, channels);
  const kind = side === "u" ? "Input" : "Output";
  return name.startsWith(kind.toLowerCase()) ? kind + name.slice(kind.length) : `${kind}: ${name}`;
}

export function column(rows: Rows, index = 0): number[] {
  return rows.map((row: number[]): number => row[index] ?? Number.NaN);
}

/** One list for each channel. */
export function columns(rows: Rows): number[][] {
  return (rows[0] ?? []).map((_, i): number[] => column(rows, i));
}

export function perChannel(value: PerChannel, channels: number): number[] {
  return typeof value === "number" ? Array<number>(channels).fill(value) : Array.from(value);
}

export function limitRules(limits: Limits | undefined, side: Side, index: number): Rule[] {
  return (["min", "max"] as const).flatMap((end): Rule[] => {
    const given = limits?.[side]?.[end];
    const at = typeof given === "number" ? given : given?.[index];
    return typeof at === "number" ? [{ label: "limit", axis: "y", at, stroke: limitStroke }] : [];
  });
}

/** What the loops run on. It stays the same object through every edit of the settings. */
export function sourceOf({ plant, recordings, behavior }: Experiment): object | undefined {
  return plant ?? recordings ?? behavior;
}

export function sampleTimeOf({ sampleTime, plant, behavior }: Experiment): number | undefined {
  return sampleTime ?? plant?.sampleTime ?? behavior?.sampleTime;
}

/** For a chart whose x counts steps: the plant's own time, where it has one. */
export function timeAxis(experiment: Experiment): Pick<ChartData, "xUnit" | "xLabel"> {
  const xUnit = sampleTimeOf(experiment);
  return { xUnit, xLabel: xUnit ? "time" : "step" };
}

export type Schedule = readonly (Reference & { at: number })[];

/** Empty where the experiment leaves the reference to the package. */
export function scheduleOf({ reference }: Experiment): Schedule {
  if (!reference) return [];
  return "y" in reference ? [{ ...reference, at: 0 }] : reference;
}

/** A figure's title, marked where its loops ran on a fitted model. */
export function markFitted(title: string, fitted: boolean): string {
  return fitted ? `${title}, on a fitted model` : title;
}

export const fittedWarning =
  "These loops run on a model fitted to the data. They are a rehearsal, not proof of how the real plant will behave.";
