import type { Values } from "../../../chart/types.js";

export interface Trace {
  x: number[];
  y: (number | null)[];
}

/** More than a chart has pixels. */
const buckets = 2000;

/** A long signal as few enough points to draw. Each bucket keeps its extremes and a gap, so spikes show. */
export function thinned(x: readonly number[], y: Values): Trace {
  const size = Math.ceil(x.length / (2 * buckets));
  const trace: Trace = { x: [], y: [] };
  for (let start = 0; start < x.length; start += size) {
    let [low, high, gap] = [start, start, start];
    for (let i = start; i < Math.min(start + size, x.length); i++) {
      const value = y[i] ?? null;
      if (value === null) gap = i;
      else if (value < (y[low] ?? Infinity)) low = i;
      else if (value > (y[high] ?? -Infinity)) high = i;
    }
    for (const i of [...new Set([low, high, gap])].sort((a, b): number => a - b)) {
      trace.x.push(x[i] ?? 0);
      trace.y.push(y[i] ?? null);
    }
  }
  return trace;
}

/** Several pieces as one trace, with a break after each. */
export function joined(pieces: readonly { x: readonly number[]; y: Values }[]): Trace {
  const x = pieces.flatMap((piece, i): number[] => {
    const next = pieces[i + 1]?.x[0];
    return next === undefined ? [...piece.x] : [...piece.x, ((piece.x.at(-1) ?? next) + next) / 2];
  });
  return thinned(
    x,
    pieces.flatMap(({ y }): Values => [...y, null]),
  );
}
