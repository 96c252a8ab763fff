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

/** The range, grown to hold the values that would leave it. */
export function holding(range: Interval, values: readonly number[]): Interval {
  const [low, high] = extent([...range, ...values], false, 0);
  const pad = 0.04 * (high - low);
  return [low < range[0] ? low - pad : low, high > range[1] ? high + pad : high];
}
