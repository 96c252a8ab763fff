/** A history for a log axis: iterates counted from 1, each at least 1% beyond the one before, and the last. */
export function thinned(values: readonly number[]): { x: number[]; y: number[] } {
  const x: number[] = [];
  for (let i = 1; i < values.length; i = Math.ceil(1.01 * i)) x.push(i);
  if (values.length > 0) x.push(values.length);
  return { x, y: x.map((i: number): number => values[i - 1] ?? Number.NaN) };
}
