export type Mark = "." | ",";

const SIMPLE = /^-?\d+(?:\.\d+)?$/;
const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i;
const GROUPED = /^[+-]?[1-9]\d{0,2}([, '’\u00a0\u202f])\d{3}(?:\1\d{3})*(?:\.\d*)?$/;
/** No number is written this long, and the patterns stay quick. */
export const MAX_LENGTH = 400;

/** A cell's value under one decimal mark, with the other mark grouping thousands, or NaN. */
export function toNumber(cell: string, mark: Mark): number {
  if (cell.length > MAX_LENGTH) return Number.NaN;
  if (mark === "." && SIMPLE.test(cell)) return Number(cell);
  // Typographic minus signs, and the wide digits of East Asian keyboards.
  let text = cell.replace(/[−–]/g, "-").replace(/[＋-９]/g, (wide) => wide.normalize("NFKC"));
  if (mark === ",") text = text.replace(/[.,]/g, (found) => (found === "," ? "." : ","));
  const separator = GROUPED.exec(text)?.[1];
  if (separator) text = text.replaceAll(separator, "");
  // Fortran writes D for the exponent.
  return PLAIN.test(text) ? Number(text.replace(/d/i, "e")) : Number.NaN;
}

export function isNumber(cell: string): boolean {
  return !Number.isNaN(toNumber(cell, ".")) || !Number.isNaN(toNumber(cell, ","));
}

/** The only decimal mark that a cell can be read with, if there is just one. */
export function provenMark(cell: string): Mark | undefined {
  if (!/[.,]/.test(cell)) return undefined;
  const [point, comma] = [toNumber(cell, "."), toNumber(cell, ",")].map(Number.isNaN);
  if (point === comma) return undefined;
  return comma ? "." : ",";
}
