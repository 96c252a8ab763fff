import { formatNumber } from "../ui/format.js";
import { extent } from "./axis.js";
import type { Placed, Scene } from "./scene.js";
import type { Series, Values } from "./types.js";

/** A header row, then the data. */
export type Table = (string | number | null)[][];

function describeSeries({ label, y }: Placed<Series>): string {
  const values = y.filter((value: number | null): value is number => value !== null);
  const [first, last] = [values[0], values.at(-1)];
  if (first === undefined || last === undefined) return "";
  if (values.every((value: number): boolean => value === first)) return `${label} is ${formatNumber(first)}.`;
  const [low, high] = extent(values, false, 0).map((value: number): string => formatNumber(value));
  return `${label} goes from ${formatNumber(first)} to ${formatNumber(last)}, between ${low} and ${high}.`;
}

/** The chart in words. */
export function describe({ title, x, y, series }: Scene): string {
  return [`${y.label || title} over ${x.label}.`, ...series.map(describeSeries)].join(" ");
}

/** The chart in numbers: one row for each x, one column for each curve. */
export function tabulate(scene: Scene): Table {
  const columns: [string, readonly number[], Values][] = scene.series.map(({ label, x, y }) => [label, x, y]);
  for (const { label, x, low, high } of scene.bands) {
    columns.push([`${label} (low)`, x, low], [`${label} (high)`, x, high]);
  }
  const rows = new Map<number, (number | null)[]>();
  columns.forEach(([, x, values], column: number): void => {
    x.forEach((at: number, i: number): void => {
      const row = rows.get(at) ?? columns.map((): null => null);
      row[column] = values[i] ?? null;
      rows.set(at, row);
    });
  });
  const sorted = [...rows].sort(([a], [b]): number => a - b);
  return [[scene.x.label, ...columns.map(([label]) => label)], ...sorted.map(([at, row]) => [at, ...row])];
}

/** The curves' values at one x, a line each. */
export function valuesAt({ series, x: axis }: Scene, at: number): string[] {
  const lines = series.flatMap(({ label, x, y }): string[] => {
    const value = y[x.indexOf(at)];
    return typeof value === "number" ? [`${label}: ${formatNumber(value)}`] : [];
  });
  return lines.length === 0 ? [] : [`${axis.label}: ${formatNumber(at)}`, ...lines];
}
