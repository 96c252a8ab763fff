import type { Delimiter } from "../types/text.js";
import { chooseHeader, fitHeaderRow, type Header, isUnitRow } from "./header.js";
import { isMissing, isNumber } from "./number.js";
import { quote, some, unreadable } from "./refusals.js";
import { commonest, findDelimiter, headOf, isValue, type Row, splitRows } from "./rows.js";
import { isStamp } from "./stamp.js";

export type Kind = "number" | "stamp" | "text" | "empty";

/** A file's data rows, found among its titles, headers, comments and totals. */
export interface Table {
  delimiter: Delimiter;
  header: Header;
  /** One per column. */
  kinds: Kind[];
  rows: Row[];
  warnings: string[];
}

const TOTAL = /^(?:(?:grand )?totals?|sum|summe|gesamt|average|mean)\b/i;

export function nameOf(table: Table, column: number): string {
  return table.header.names[column] || `column ${column}`;
}

/** A column as a message names it. */
export function labelOf(table: Table, column: number): string {
  const name = table.header.names[column];
  return `column ${name ? quote(name) : column}`;
}

function kindOf(rows: readonly Row[], column: number): Kind {
  const cells = rows.map((row) => row.cells[column] ?? "").filter((cell) => !isMissing(cell));
  if (cells.length === 0) return "empty";
  if (2 * cells.filter(isNumber).length >= cells.length) return "number";
  return 2 * cells.filter(isStamp).length >= cells.length ? "stamp" : "text";
}

/** What a row has in the columns that hold numbers and times. */
function fill(row: Row, kinds: readonly Kind[]): { values: number; words: number } {
  const count = { values: 0, words: 0 };
  row.cells.forEach((cell, i) => {
    if (isMissing(cell) || (kinds[i] !== "number" && kinds[i] !== "stamp")) return;
    count[(kinds[i] === "number" ? isNumber(cell) : isStamp(cell)) ? "values" : "words"]++;
  });
  return count;
}

/** Header rows that hold numbers: units, or the numbers that pandas gives columns with no names. */
function isNumericHeader(row: Row): boolean {
  const numbered =
    row.cells.length > 2 && row.cells.every((cell, i) => cell === (i === 0 ? "" : String(i - 1)));
  return numbered || isUnitRow(row);
}

/** Data starts at the first clean row, or earlier where damaged rows follow a header directly. */
function firstDataRow(head: readonly Row[], kinds: readonly Kind[], width: number): number {
  const hasValues = (row: Row): boolean =>
    !row.comment && !isNumericHeader(row) && fill(row, kinds).values > 0;
  const isGap = (row: Row): boolean =>
    !row.comment && row.cells.every((cell) => isMissing(cell) && cell !== "-");
  const clean = head.findIndex(
    (row) => hasValues(row) && fill(row, kinds).words === 0 && row.cells.length >= width,
  );
  const above = head.slice(0, Math.max(clean, 0)).findLastIndex((row) => !hasValues(row) && !isGap(row));
  if (clean < 0) return head.findIndex(hasValues);
  return (head[above]?.cells.length ?? 0) >= width ? above + 1 : clean;
}

/** Rows of whole numbers, wider than their header: the commas inside numbers were taken as delimiters. */
function refuseDecimalCommas(above: Row | undefined, rows: readonly Row[], width: number): void {
  if (!above || above.comment || above.cells.length < 2 || above.cells.some(isValue)) return;
  if (rows.some((row) => row.cells.some((cell) => cell.includes(".") && isNumber(cell)))) return;
  throw unreadable(
    `row ${above.line} names ${above.cells.length} columns, but the rows below have ${width} cells. ` +
      "If the numbers have decimal commas, save the file with semicolons or tabs",
  );
}

/** Finds the table in a text, or in its first lines alone when `whole` is false. */
export function readTable(text: string, stated: Delimiter | undefined, whole: boolean): Table {
  if (text.trim() === "") throw unreadable("file is empty; expected rows of numbers");
  const start = headOf(text);
  const delimiter = stated ?? findDelimiter(start);
  const all = splitRows(whole ? text : start, delimiter, whole);
  const head = all.slice(0, 1000);

  const body = head.filter((row) => !row.comment && row.cells.some(isValue));
  const width = commonest(body.map((row) => row.cells.length));
  if (width < 2) {
    const first = all[0]
      ? `row ${all[0].line} is ${quote(all[0].cells.join(delimiter))}`
      : "its rows are empty";
    throw unreadable(`file has no rows of numbers in two or more columns: ${first}`);
  }
  const full = body.filter((row) => row.cells.length >= width);
  const bodyKinds = Array.from({ length: width }, (_, column) => kindOf(full, column));
  const first = Math.max(firstDataRow(head, bodyKinds, width), 0);

  const lines = start.split("\n");
  const preamble = head.slice(0, first);
  const header = chooseHeader(
    preamble
      .filter((row) => isNumericHeader(row) || fill(row, bodyKinds).words > fill(row, bodyKinds).values)
      .map((row) => fitHeaderRow(row, lines[row.line - 1] ?? "", delimiter, width))
      .filter((cells) => cells !== undefined),
  );
  const warnings: string[] = [];
  const skipped = preamble.filter((row) => !row.comment);
  if (header.names.length === 0 && skipped.length > 0) {
    if (delimiter === ",") refuseDecimalCommas(skipped.at(-1), full, width);
    const where = some(skipped.map((row) => row.line));
    warnings.push(`No row above the data (${where}) names all ${width} columns, so they go by number.`);
  }

  const rows = all.slice(first).filter((row) => !row.comment);
  const isData = (row: Row): boolean => fill(row, bodyKinds).words === 0 && !TOTAL.test(row.cells[0] ?? "");
  const last = rows.findLastIndex(isData);
  // A long run of odd rows is damage, not a footer, and is refused cell by cell later.
  const footer = last >= 0 && rows.length - last <= 10 ? rows.splice(last + 1) : [];
  if (footer.length > 0) {
    warnings.push(
      `Left out text below the data, from row ${footer[0]?.line}: ${quote(footer[0]?.cells.join(delimiter) ?? "")}.`,
    );
  }

  const written = Math.max(width, header.names.length);
  const sample = rows.slice(0, 1000);
  const kinds = Array.from({ length: written }, (_, column) => bodyKinds[column] ?? kindOf(sample, column));
  return { delimiter, header, kinds, rows, warnings };
}
