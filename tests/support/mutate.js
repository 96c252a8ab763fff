/** The path to each part of a value. Of a long array, only the first and last entries. */
export function pathsOf(value, path = []) {
  if (typeof value !== "object" || value === null) return [path];
  const keys = Object.keys(value);
  const visited = Array.isArray(value) && keys.length > 4 ? [keys[0], keys.at(-1)] : keys;
  return [path, ...visited.flatMap((key) => pathsOf(value[key], [...path, key]))];
}

export const valueAt = (value, path) => path.reduce((part, key) => part[key], value);

/** A copy with one part replaced. */
export function replaced(value, [key, ...rest], replacement) {
  if (key === undefined) return replacement;
  const copy = Array.isArray(value) ? [...value] : { ...value };
  copy[key] = replaced(value[key], rest, replacement);
  return copy;
}
