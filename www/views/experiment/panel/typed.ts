// Settings as the text that a user types, and back.
import { type PerChannel, type Rows, readMatrix, type Weight } from "geodpc";

export function rowsText(rows: ArrayLike<ArrayLike<number>>, separator = "\n"): string {
  return Array.from(rows, (row): string => Array.from(row).join(" ")).join(separator);
}

export function listText(value: number | ArrayLike<number | null> | undefined): string {
  return typeof value === "number"
    ? String(value)
    : Array.from(value ?? [], (one) => one ?? "none").join(" ");
}

export function weightText(weight: Weight | undefined): string {
  const isMatrix = typeof weight === "object" && typeof weight?.[0] === "object";
  return isMatrix ? `[${rowsText(weight as Rows, "; ")}]` : listText(weight as PerChannel | undefined);
}

/** Outside brackets, one comma between digits is a decimal mark: 99,5 is one number, and 99, 5 is two. */
function withDecimalPoints(text: string, name: string): string {
  if (text.includes("[")) return text;
  return text.replace(/[^\s;]+/g, (word: string): string => {
    if (/^[-+−]?[1-9]\d{0,2},\d{3},?$/.test(word))
      throw new Error(
        `${name} has ${word}, which can be read in two ways; write it without the comma, or with a point`,
      );
    return word.replace(/^([-+−]?\d+),(\d+(?:e[-+]?\d+)?,?)$/i, "$1.$2");
  });
}

export function readRows(text: string, name: string): Rows | undefined {
  return text.trim() === "" ? undefined : readMatrix(withDecimalPoints(text, name), name);
}

/** One number for every channel, or one for each. */
export function readList(text: string, name: string): PerChannel | undefined {
  const values = readRows(text, name)?.flat();
  return values?.length === 1 ? values[0] : values;
}

export function readNumber(text: string, name: string): number | undefined {
  const value = readList(text, name);
  if (typeof value === "object") throw new Error(`${name} has ${value.length} numbers; expected one`);
  return value;
}

export function readWeight(text: string, name: string): Weight | undefined {
  const rows = readRows(text, name);
  return rows && rows.length > 1 ? rows : readList(text, name);
}

/** As `readList`, where "none" leaves one channel free. */
export function readBounds(text: string, name: string): number | (number | null)[] | undefined {
  if (!/none/i.test(text)) return readList(text, name) as number | number[] | undefined;
  const words = withDecimalPoints(text, name)
    .split(/[\s,;[\]]+/)
    .filter(Boolean);
  const bounds = words.map((word): number | null =>
    /^none$/i.test(word) ? null : (readNumber(word, name) ?? null),
  );
  return bounds.some((bound): boolean => bound !== null) ? bounds : undefined;
}
