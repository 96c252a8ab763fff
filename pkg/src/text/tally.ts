/** The most frequent of some counts, and the larger of two as frequent. */
export function commonest(counts: readonly number[]): number {
  const tally = new Map<number, number>();
  for (const count of counts) tally.set(count, (tally.get(count) ?? 0) + 1);
  return [...tally].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

/** The value that a share of the values lie below, or NaN if there are none. It is always one of them. */
export function quantile(values: ArrayLike<number>, share: number): number {
  return new Float64Array(values).sort()[Math.floor(share * (values.length - 1))] ?? Number.NaN;
}

export function count<T>(items: Iterable<T>, test: (item: T) => boolean): number {
  let total = 0;
  for (const item of items) if (test(item)) total++;
  return total;
}

/** The numbers from 0 up to `length` that pass a test. */
export function indices(length: number, test: (index: number) => boolean = () => true): number[] {
  const passed: number[] = [];
  for (let index = 0; index < length; index++) if (test(index)) passed.push(index);
  return passed;
}

/** The values that pass a test. A typed array's own `filter` puts each on the heap on the way. */
export function select(values: Float64Array, test: (value: number, index: number) => boolean): Float64Array {
  const passed = new Float64Array(values.length);
  let length = 0;
  for (let i = 0; i < values.length; i++)
    if (test(values[i] as number, i)) passed[length++] = values[i] as number;
  return passed.subarray(0, length);
}

/** The values of a function at 0, 1, … up to `length`. */
export function tabulate(length: number, valueAt: (index: number) => number): Float64Array {
  const values = new Float64Array(length);
  for (let i = 0; i < length; i++) values[i] = valueAt(i);
  return values;
}
