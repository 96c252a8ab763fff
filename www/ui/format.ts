/** A number for people to read: `digits` significant digits, a true minus sign, no trailing zeros. */
export function formatNumber(value: number, digits = 3): string {
  if (!Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  const text =
    size !== 0 && (size < 1e-4 || size >= 1e6)
      ? Number(value.toPrecision(digits)).toExponential().replace("e+", "e")
      : String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)));
  return text.replaceAll("-", "−");
}

export function formatMicroseconds(time: number): string {
  if (time < 1e3) return `${formatNumber(time, 2)} µs`;
  return time < 1e6 ? `${formatNumber(time / 1e3, 2)} ms` : `${formatNumber(time / 1e6, 2)} s`;
}

/** "1 seed", "200 seeds". */
export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;
}

/** The radius ρ is the sine of an angle. */
export function toDegrees(rho: number): number {
  return (Math.asin(Math.min(rho, 1)) * 180) / Math.PI;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The package's messages begin in lower case, and have no full stop. */
export function sentence(message: string): string {
  const text = message.replace(
    /^(a|[a-z]{2,}) /,
    (word): string => word.charAt(0).toUpperCase() + word.slice(1),
  );
  return /[.?!]$/.test(text) ? text : `${text}.`;
}
