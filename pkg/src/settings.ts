import { GeodpcError } from "./error.js";

/** Names a value's kind for a message. */
export function describe(value: unknown): string {
  if (value === null || value === undefined || typeof value === "number") return String(value);
  if (Array.isArray(value)) return `an array of ${value.length}`;
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}

/** Checks the optional settings that stay on the JavaScript side against their `typeof`. */
export function checkSettings(settings: unknown, types: Readonly<Record<string, string>>): void {
  if (typeof settings !== "object" || settings === null || Array.isArray(settings)) {
    const message = `settings is ${describe(settings)}; expected an object`;
    throw new GeodpcError("invalid-type", message, "settings");
  }
  for (const [key, value] of Object.entries(settings)) {
    if (!Object.hasOwn(types, key)) {
      const message = `${key} is not a known option; expected one of ${Object.keys(types).join(", ")}`;
      throw new GeodpcError("unknown-option", message, key);
    }
    if (value !== undefined && typeof value !== types[key]) {
      throw new GeodpcError("invalid-type", `${key} is ${describe(value)}; expected a ${types[key]}`, key);
    }
  }
}
