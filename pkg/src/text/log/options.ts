import { GeodpcError } from "../../error.js";
import { describe } from "../../settings.js";
import { quote } from "../refusals.js";
import { DELIMITERS } from "../table/delimiter.js";

const CHOICES: Readonly<Record<string, readonly unknown[]>> = {
  delimiter: DELIMITERS,
  decimal: [".", ","],
  interpolate: [true, false],
  locate: [true, false],
};

function expectationOf(key: string, value: unknown): string | undefined {
  if (key === "resample") {
    const isStep = typeof value === "number" && value > 0 && value < 1e100;
    return isStep || typeof value === "boolean" ? undefined : "a time step above 0, or true";
  }
  const choices = CHOICES[key];
  return !choices || choices.includes(value)
    ? undefined
    : `one of ${choices.map((choice) => JSON.stringify(choice)).join(", ")}`;
}

export function checkOptions(options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    const message = `options is ${describe(options)}; expected an object with ${known.join(", ")}`;
    throw new GeodpcError("invalid-type", message, "options");
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    throw new GeodpcError(
      "unknown-option",
      `${unknown} is not a known option; expected one of ${known.join(", ")}`,
      unknown,
    );
  }
  // These would pass for an object with no options.
  if (options instanceof Map || options instanceof Promise) {
    throw new GeodpcError(
      "invalid-type",
      `options is a ${options.constructor.name}; expected a plain object`,
      "options",
    );
  }
  for (const key of known) {
    const value: unknown = Reflect.get(options, key);
    const expected = value === undefined ? undefined : expectationOf(key, value);
    if (!expected) continue;
    const came = typeof value === "string" ? quote(value) : describe(value);
    throw new GeodpcError("invalid-value", `${key} is ${came}; expected ${expected}`, key);
  }
}
