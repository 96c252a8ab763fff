import { GeodpcError } from "../../error.js";
import { describe, readOptions } from "../../settings.js";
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

/** A checked, plain copy of a reader's options. */
export function readerOptions<T extends object>(given: T, known: readonly string[]): T {
  const options = readOptions(given, known, "options");
  for (const [key, value] of Object.entries(options)) {
    const expected = expectationOf(key, value);
    if (!expected) continue;
    const came = typeof value === "string" ? quote(value) : describe(value);
    throw new GeodpcError("invalid-value", `${key} is ${came}; expected ${expected}`, key);
  }
  return options;
}
