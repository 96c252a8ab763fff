// Checks for state that comes from a link or a file. Each returns the value, or throws.

function refuse(name: string, expected: string): never {
  throw new Error(`${name} is not ${expected}`);
}

export function savedObject(value: unknown, name: string): Record<string, unknown> {
  const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
  return isObject ? (value as Record<string, unknown>) : refuse(name, "an object");
}

export function savedNumber(value: unknown, name: string, min = -Infinity, max = Infinity): number {
  if (typeof value !== "number" || !Number.isFinite(value)) refuse(name, "a number");
  return value >= min && value <= max ? value : refuse(name, `from ${min} to ${max}`);
}

export function savedInteger(value: unknown, name: string, min: number, max: number): number {
  return Number.isInteger(value) ? savedNumber(value, name, min, max) : refuse(name, "a whole number");
}

export function savedBoolean(value: unknown, name: string): boolean {
  return typeof value === "boolean" ? value : refuse(name, "true or false");
}

export function savedChoice<Value extends string>(
  value: unknown,
  name: string,
  choices: readonly Value[],
): Value {
  return choices.includes(value as Value) ? (value as Value) : refuse(name, `one of ${choices.join(", ")}`);
}

export function savedList(value: unknown, name: string, maxLength: number): unknown[] {
  return Array.isArray(value) && value.length <= maxLength
    ? value
    : refuse(name, `a list of at most ${maxLength}`);
}
