/** Keeps the last result, so that dragging one knob does not repeat work that depends on the others. */
export function remember<Arguments extends number[], Result>(
  compute: (...given: Arguments) => Result,
): (...given: Arguments) => Result {
  let last: { key: string; result: Result } | undefined;
  return (...given: Arguments): Result => {
    if (last?.key !== String(given)) last = { key: String(given), result: compute(...given) };
    return last.result;
  };
}
