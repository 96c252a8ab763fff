export type Flags = Readonly<Record<string, unknown>>;

export interface Command {
  help: string;
  flags: Record<string, { type: "string" | "boolean"; multiple?: boolean }>;
  /** Returns what goes to stdout, so that a command that fails has printed nothing there. */
  run(operands: string[], flags: Flags): Promise<string>;
}

export class UsageError extends Error {}

export function wholeNumber(flags: Flags, name: string, most = Number.MAX_SAFE_INTEGER): number | undefined {
  const text = flags[name];
  if (text === undefined) return undefined;
  if (/^\d+$/.test(String(text)) && Number(text) <= most) return Number(text);
  throw new UsageError(`--${name} is ${JSON.stringify(text)}; expected a whole number from 0 to ${most}`);
}

export function choice<T extends string>(flags: Flags, name: string, choices: readonly T[]): T | undefined {
  const chosen = choices.find((option) => option === flags[name]);
  if (chosen !== undefined || flags[name] === undefined) return chosen;
  const expected = choices.map((option) => JSON.stringify(option)).join(" or ");
  throw new UsageError(`--${name} is ${JSON.stringify(flags[name])}; expected ${expected}`);
}

export function positiveNumber(flags: Flags, name: string): number | undefined {
  const text = flags[name];
  if (text === undefined) return undefined;
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new UsageError(`--${name} is ${JSON.stringify(text)}; expected a number above 0`);
}

/** One number for all channels, or one for each with commas between. `inf` is no limit. */
export function perChannel(flags: Flags, name: string): number | number[] | undefined {
  const text = flags[name];
  if (text === undefined) return undefined;
  const values = String(text)
    .split(",")
    .map((part) => Number(part.trim().replace(/inf$/i, "Infinity") || Number.NaN));
  if (!values.some(Number.isNaN)) return values.length === 1 ? values[0] : values;
  throw new UsageError(
    `--${name} is ${JSON.stringify(text)}; expected a number, or one for each channel with commas between`,
  );
}
