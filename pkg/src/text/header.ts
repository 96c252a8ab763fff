import type { Delimiter } from "../types/text.js";
import { isNumber } from "./number.js";
import type { Row } from "./rows.js";

const UNIT =
  /^(?:[[(].*[\])]|[-%°1]|°?[CFK]|deg ?[CF]?|[kmMµμunc]?(?:[smVAWNgJlL]|Pa|Hz|bar|Nm|rad)(?:\/\w+[²³]?)?|sec|min|h|rpm|psi|volts?|seconds?|counts?|units?)$/;

export interface Header {
  names: string[];
  units: string[];
  /** Every row that could be the header, so that a name from any of them finds its column. */
  rows: string[][];
}

/** A header is often split otherwise than its data: numpy's has commas, and names have spaces. */
function splittings(row: Row, source: string, delimiter: Delimiter): string[][] {
  const text = source.replace(/^[\s#%/]+/, "").trim();
  const patterns = [/\t/, /;/, /,/, /\s{2,}/, /\s+(?![\s([])/];
  const others = patterns.map((pattern) => text.split(pattern).map((cell) => cell.trim()));
  if (delimiter === " " && source.includes('"')) return [row.cells];
  if (delimiter === " ") return [...others.slice(0, -1), row.cells, ...others.slice(-1)];
  return row.comment ? [row.cells, ...others] : [row.cells];
}

/** Such as `s,1,1`, where 1 is the unit of a pure number. */
export function isUnitRow({ cells }: Row): boolean {
  return cells.every((cell) => UNIT.test(cell)) && cells.some((cell) => cell !== "1");
}

function nameCount(cells: readonly string[]): number {
  return new Set(cells.filter((cell) => cell !== "" && !UNIT.test(cell) && !isNumber(cell))).size;
}

/** The rows above the data that have a cell for each column, split so that they do. */
export function fitHeaderRow(
  row: Row,
  source: string,
  delimiter: Delimiter,
  width: number,
): string[] | undefined {
  const fitted = splittings(row, source, delimiter).find((cells) => cells.length === width);
  // A column that is named but empty makes the header the wider.
  return fitted ?? (delimiter !== " " && row.cells.length > width ? row.cells : undefined);
}

/** Among titles, group names, names and units, the names are the last row that says the most. */
export function chooseHeader(rows: string[][]): Header {
  const counts = rows.map(nameCount);
  const best = Math.max(...counts);
  const at = best > 0 ? counts.lastIndexOf(best) : 0;
  const units = (rows[at + 1] ?? []).map((unit) => unit.replace(/^[[(](.*)[\])]$/, "$1"));
  return { names: rows[at] ?? [], units, rows };
}
