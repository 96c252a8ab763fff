import { extent } from "../../chart/axis.js";
import type { Interval } from "../../chart/types.js";
import { columns } from "../loop/channels.js";
import type { Trace } from "./jobs.js";

/** Ranges fixed by the undisturbed loop, so that axes and drawings hold still under the reader's hand. */
export interface Scales {
  y: Interval[];
  u: Interval[];
  /** How far from its steady value each input goes: the size of a push that is felt. */
  push: number[];
}

/** The share of a range by which a slider's rounded end may lie outside it. */
const slack = 0.02;

export function scalesOf({ lead, reference, u, diverged }: Trace): Scales {
  const channels = (rows: number[][], margin: number): Interval[] =>
    columns(rows).map((values): Interval => extent(values, false, margin));
  const inputs = channels([...lead.u, ...reference.u, ...(diverged ? u.slice(0, 10) : u)], 0.15);
  const widest = Math.max(...inputs.map(([low, high]): number => high - low));
  return {
    y: channels([...lead.y, ...reference.y], 0.45),
    u: inputs,
    push: inputs.map(([low, high]): number => Number((Math.max(high - low, widest / 4) / 4).toPrecision(1))),
  };
}

/** The scales, with room for every reference that the reader has set. */
export function widened(scales: Scales, { reference }: Trace): Scales {
  const y = columns(reference.y).map((values, i): Interval => {
    const [low, high] = scales.y[i] ?? [0, 1];
    const fits = values.every(
      (value): boolean => value >= low - slack * (high - low) && value <= high + slack * (high - low),
    );
    return fits ? [low, high] : extent([low, high, ...extent(values, false, 0.2)], false, 0);
  });
  return { ...scales, y };
}

/** The range, grown to hold the values that would leave it. */
export function holding(range: Interval, values: readonly number[]): Interval {
  const [low, high] = extent([...range, ...values], false, 0);
  const pad = 0.04 * (high - low);
  return [low < range[0] ? low - pad : low, high > range[1] ? high + pad : high];
}
