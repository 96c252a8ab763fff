import type { Delimiter } from "../../types/text.js";
import type { Kind } from "../cells/kind.js";
import { promiseOf } from "../cells/names.js";
import { isNumber } from "../cells/number.js";
import { isUnitCell } from "../cells/units.js";
import type { Row } from "./grid.js";

export interface Header {
  names: string[];
  units: string[];
  /** Every row that could be the header, so that a name from any of them finds its column. */
  rows: string[][];
}

/** The data that a header has to fit. */
interface Body {
  rows: readonly Row[];
  kinds: readonly Kind[];
  delimiter: Delimiter;
  /** Any row's line as it was written. */
  sourceOf(row: Row | undefined): string;
}

/** A header is often split otherwise than its data: numpy's has commas, and names have spaces. */
function splittings(row: Row, { delimiter, sourceOf }: Body): string[][] {
  const source = sourceOf(row);
  const text = source.replace(/^[\s#%/]+/, "").trim();
  const patterns = [/\t/, /;/, /,/, /\s{2,}/, /\s+(?![\s([])/];
  const others = patterns.map((pattern) => text.split(pattern).map((cell) => cell.trim()));
  if (delimiter === " " && source.includes('"')) return [row.cells];
  if (delimiter === " ") return [...others.slice(0, -1), row.cells, ...others.slice(-1)];
  return row.comment ? [row.cells, ...others] : [row.cells];
}

/** Such as `s,1,1`, where 1 is the unit of a pure number. */
function isUnitRow({ cells }: Row): boolean {
  return cells.every(isUnitCell) && cells.some((cell) => cell !== "1");
}

/** Header rows that hold numbers: units, or the numbers that pandas gives columns with no names. */
export function isNumericHeader(row: Row): boolean {
  const numbered =
    row.cells.length > 2 && row.cells.every((cell, i) => cell === (i === 0 ? "" : String(i - 1)));
  return numbered || isUnitRow(row);
}

/** R and pandas give the row names no heading. They are in quotes where the numbers are not, or count up by one. */
function hasRowNames(names: readonly string[], { rows, sourceOf }: Body): boolean {
  const source = sourceOf(rows[0]);
  if (/^\s*"/.test(source) && /[\s,;]-?[\d.]+(?:[\s,;]|$)/.test(source.replace(/"[^"]*"/g, "x"))) return true;
  const rises = (column: number, test: (step: number) => boolean): boolean =>
    rows.slice(1, 20).every((row, i) => test(Number(row.cells[column]) - Number(rows[i]?.cells[column])));
  // The count may instead be the time that the first name speaks of, and the last column the one with no name.
  const namesTime = !["unknown", "other"].includes(promiseOf(names[0] ?? ""));
  return (
    rows.length > 2 && rises(0, (step) => step === 1) && (!namesTime || rises(1, (step) => !(step <= 0)))
  );
}

/** A short header, with blanks for the columns that it does not name, if those can be told. */
function completed(names: readonly string[], body: Body): string[] | undefined {
  const { kinds } = body;
  // Blanks part a stamp into its date and its clock time.
  const clock = kinds.findIndex((kind, i) => kind === "stamp" && kinds[i - 1] === "stamp");
  const lacking = kinds.length - names.length - (clock > 0 ? 1 : 0);
  if (names.length < 2 || !(lacking === 0 || (lacking === 1 && hasRowNames(names, body)))) return undefined;
  const all = lacking === 1 ? ["", ...names] : [...names];
  return clock > 0 ? all.toSpliced(clock, 0, "") : all;
}

/** How much a row says as a header. Of two that say as much, one that names a time goes first. */
function weightOf(cells: readonly string[]): number {
  const names = cells.filter((cell) => /[\p{L}\d]/u.test(cell) && !isUnitCell(cell) && !isNumber(cell));
  return new Set(names).size + (names.some((name) => promiseOf(name) === "time" || name === "t") ? 0.5 : 0);
}

/** Among titles, group names, names and units, the names are the last row that says the most. */
function chooseHeader(rows: string[][]): Header {
  const weights = rows.map(weightOf);
  const best = Math.max(...weights);
  const at = best > 0 ? weights.lastIndexOf(best) : 0;
  const units = (rows[at + 1] ?? []).map((unit) => unit.replace(/^[[(](.*)[\])]$/, "$1"));
  return { names: rows[at] ?? [], units, rows };
}

/** The header among the rows of words above the data. */
export function findHeader(worded: readonly Row[], body: Body): Header {
  const width = body.kinds.length;
  const fitting = worded.flatMap((row) => {
    const cells = splittings(row, body).find((split) => split.length === width);
    // A column that is named but empty makes the header the wider.
    return cells ? [cells] : body.delimiter !== " " && row.cells.length > width ? [row.cells] : [];
  });
  const last = worded.at(-1);
  if (fitting.length > 0 || !last) return chooseHeader(fitting);
  const short = splittings(last, body)
    .map((names) => completed(names, body))
    .find(Boolean);
  return chooseHeader(short ? [short] : []);
}
