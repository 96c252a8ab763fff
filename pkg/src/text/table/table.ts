import type { Delimiter } from "../../types/text.js";
import type { Kind } from "../cells/kind.js";
import { type Mark, provenMark } from "../cells/number.js";
import { splitQuantity } from "../cells/units.js";
import { quote, some } from "../refusals.js";
import { count, indices } from "../tally.js";
import type { Header } from "./header.js";

/** A file's rows of data, apart from its titles, headers, comments and summaries. */
export interface Table {
  delimiter: Delimiter;
  header: Header;
  /** One per column. */
  kinds: Kind[];
  length: number;
  cell(row: number, column: number): string;
  /** The file's line that a row, or one of its cells, stands on. */
  line(row: number, column?: number): number;
  /** The lines among the data that hold only separators. */
  blankLines: number[];
  /** Shared by every table that is derived from this one. */
  warnings: string[];
}

export function nameOf(table: Table, column: number): string {
  return table.header.names[column] || `column ${column}`;
}

/** A column as a message names it. */
export function labelOf(table: Table, column: number): string {
  const name = table.header.names[column];
  return `column ${name ? quote(name) : column}`;
}

/** Some rows as a message lists them: by their lines, with each run as a range. */
export function linesOf(table: Table, rows: readonly number[], column?: number): string {
  const runs: [number, number][] = [];
  for (const line of Uint32Array.from(rows, (row) => table.line(row, column)).sort()) {
    const last = runs.at(-1);
    if (last && line <= last[1] + 1) last[1] = line;
    else runs.push([line, line]);
  }
  return some(runs.map(([from, to]) => (from === to ? from : `${from} to ${to}`)));
}

/** The table with just these rows, in this order. */
export function withRows(table: Table, rows: ArrayLike<number>): Table {
  const kept = Uint32Array.from(rows);
  return {
    ...table,
    length: kept.length,
    cell: (row, column) => table.cell(kept[row] ?? 0, column),
    line: (row, column) => table.line(kept[row] ?? 0, column),
  };
}

/** A column's first cells: enough to tell how it is written. */
export function sampleOf(table: Table, column: number): string[] {
  return indices(Math.min(table.length, 1000)).map((row) => table.cell(row, column));
}

/** The mark that most of the first telling cells prove. */
function vote(table: Table, rows: number, columns: readonly number[]): Mark | undefined {
  const votes: Mark[] = [];
  for (let row = 0; row < rows && votes.length < 100; row++) {
    for (const column of columns) {
      const cell = table.cell(row, column);
      const mark = provenMark(
        table.kinds[column] === "quantity" ? (splitQuantity(cell)?.number ?? cell) : cell,
      );
      if (mark) votes.push(mark);
    }
  }
  if (votes.length === 0) return undefined;
  return 2 * count(votes, (mark) => mark === ",") > votes.length ? "," : ".";
}

/** The decimal mark that a column's own numbers prove, or else those of the file's first rows. */
export function markOf(table: Table, column: number): Mark | undefined {
  const rows = Math.min(table.length, 1000, Math.ceil(20_000 / table.kinds.length));
  return vote(table, table.length, [column]) ?? vote(table, rows, indices(table.kinds.length));
}

/** Whether most of the first cells of a column pass a test. */
export function mostly(table: Table, column: number, test: (cell: string) => boolean): boolean {
  const cells = sampleOf(table, column).slice(0, 50).filter(Boolean);
  return 2 * count(cells, test) > cells.length;
}
