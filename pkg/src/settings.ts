import { GeodpcError } from "./error.js";
import { opaqueKind, propertiesOf } from "./objects.js";

/** Names a value's kind for a message. */
export function describe(value: unknown): string {
  if (value === null || value === undefined || typeof value === "number") return String(value);
  if (Array.isArray(value)) return `an array of ${value.length}`;
  return typeof value === "object" ? (opaqueKind(value) ?? "an object") : `a ${typeof value}`;
}

function guarded<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch {
    throw new GeodpcError("invalid-type", `${name} throws when it is read; expected plain data`, name);
  }
}

/**
 * A plain copy of options that stay on the JavaScript side, with getters and inherited fields read.
 * As in the crate, an unknown name is refused, and `null` is a value that was left out.
 */
export function readOptions<T extends object>(given: T, known: readonly string[], name: string): T {
  const isObject = (): boolean =>
    typeof given === "object" && given !== null && !Array.isArray(given) && !opaqueKind(given);
  if (!guarded(name, isObject)) {
    throw new GeodpcError("invalid-type", `${name} is ${describe(given)}; expected an object`, name);
  }
  const options: Record<string, unknown> = {};
  for (const { key, incidental } of guarded(name, () => propertiesOf(given))) {
    if (known.includes(key)) {
      const value: unknown = guarded(key, () => given[key as keyof T]);
      if (value !== null && value !== undefined) options[key] = value;
    } else if (!incidental) {
      const message = `${key} is not a known option; expected one of ${known.join(", ")}`;
      throw new GeodpcError("unknown-option", message, key);
    }
  }
  return options as T;
}

/** One option that the crate takes apart from the others, and those others. */
export function takeOption(given: object, key: string): [unknown, unknown] {
  const known = guarded("options", () => {
    const properties = typeof given === "object" && given !== null && key in given ? propertiesOf(given) : [];
    return properties.filter(({ incidental }) => !incidental).map((property) => property.key);
  });
  if (!known.includes(key)) return [undefined, given];
  const { [key]: taken, ...others } = readOptions(given as Record<string, unknown>, known, "options");
  return [taken, others];
}

/** Reads a call's optional settings, and checks each against its `typeof`. */
export function readSettings<T extends object>(given: T | null, types: Readonly<Record<keyof T, string>>): T {
  const settings = readOptions(given ?? ({} as T), Object.keys(types), "settings");
  for (const [key, value] of Object.entries(settings)) {
    const type = types[key as keyof T];
    if (typeof value !== type) {
      throw new GeodpcError(
        "invalid-type",
        `${key} is ${describe(value)}; expected ${type === "object" ? "an" : "a"} ${type}`,
        key,
      );
    }
    if (typeof value === "function") settings[key as keyof T] = value.bind(given);
  }
  return settings;
}
