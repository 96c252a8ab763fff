import { isMissing, isNumber, type Mark, provenMark, toNumber } from "./number.js";
import { quote, unreadable } from "./refusals.js";
import type { Row } from "./rows.js";
import { labelOf, type Table } from "./table.js";

/** The mark that most of the first telling cells prove. */
function vote(cells: readonly string[]): Mark | undefined {
  const votes: Mark[] = [];
  for (const cell of cells) {
    const mark = provenMark(cell);
    if (mark && votes.push(mark) === 100) break;
  }
  if (votes.length === 0) return undefined;
  return 2 * votes.filter((mark) => mark === ",").length > votes.length ? "," : ".";
}

export function cellsOf(table: Table, column: number): string[] {
  return table.rows.map((row) => row.cells[column] ?? "");
}

/** The decimal mark that a column's own numbers prove, or else those of the file's first rows. */
export function markOf(table: Table, column: number): Mark | undefined {
  return vote(cellsOf(table, column)) ?? vote(table.rows.slice(0, 1000).flatMap((row) => row.cells));
}

/** For a file that proves no mark: all its marks, if any, stand before exactly three digits. */
function likelyMark(table: Table, column: number): Mark {
  const numbers = table.rows.filter((row) => isNumber(row.cells[column] ?? ""));
  const marked = numbers.filter((row) => /[.,]/.test(row.cells[column] ?? ""));
  const cell = marked[0]?.cells[column];
  if (!cell || (cell.includes(".") && table.delimiter !== ";")) return ".";
  const mark = cell.includes(".") ? "." : ",";
  const where = `row ${marked[0]?.line}, ${labelOf(table, column)}`;
  if (marked.length < numbers.length || table.delimiter === ",") {
    const readings = `${toNumber(cell, mark)} or ${toNumber(cell, mark === "." ? "," : ".")}`;
    throw unreadable(`${where}: ${quote(cell)} can be ${readings}; set decimal to "." or ","`, "decimal");
  }
  table.warnings.push(
    `Read ${quote(cell)} (${where}) as ${toNumber(cell, mark)}; if its mark groups thousands, set decimal.`,
  );
  return mark;
}

/** A logger that restarts prints its header again. With spaces, a short row could lack any cell. */
function holdsNoSample(table: Table, row: Row): boolean {
  if (table.delimiter === " " && row.cells.length <= table.kinds.lastIndexOf("number")) return true;
  return table.header.rows.some((names) => names.every((name, i) => name === row.cells[i]));
}

/** A column's numbers, with NaN where one is missing. Anything else is refused. */
export function readValues(table: Table, column: number, decimal: Mark | undefined): number[] {
  const mark = decimal ?? markOf(table, column) ?? likelyMark(table, column);
  return table.rows.map((row) => {
    if (holdsNoSample(table, row)) return Number.NaN;
    const cell = row.cells[column] ?? "";
    const value = toNumber(cell, mark);
    if (Number.isFinite(value)) return value;
    if (isMissing(cell) || !Number.isNaN(value)) return Number.NaN;
    const expected = isNumber(cell)
      ? `a number with "${mark}" as its decimal mark`
      : "a number, or an empty cell for a gap";
    throw unreadable(`row ${row.line}, ${labelOf(table, column)} is ${quote(cell)}; expected ${expected}`);
  });
}
