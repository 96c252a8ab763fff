// Rows that look like samples, but only repeat or add up the others.

import { promiseOf } from "../cells/names.js";
import { type Mark, toNumber } from "../cells/number.js";
import { count, indices } from "../tally.js";
import { linesOf, markOf, type Table, withRows } from "./table.js";

/** A test of whether a row says the same as the one above. A count of the rows before the time does not matter. */
export function repeatsAbove(table: Table): (row: number) => boolean {
  const [name = "", next = ""] = table.header.names;
  const numbered =
    (name === "" || promiseOf(name) === "count") &&
    ["time", "maybe"].includes(promiseOf(next)) &&
    next !== "";
  const columns = indices(table.kinds.length).slice(numbered ? 1 : 0);
  return (row) =>
    row > 0 && columns.every((column) => table.cell(row, column) === table.cell(row - 1, column));
}

export function reportRepeats(table: Table, rows: readonly number[]): void {
  table.warnings.push(`Left out row ${linesOf(table, rows)}: each repeats the row above it.`);
}

/** One of each row, where the file has every row twice. A signal at rest gives runs of any length. */
export function withoutDoubles(table: Table): Table {
  const repeats = repeatsAbove(table);
  const pairs = Math.floor(table.length / 2);
  for (let pair = 0; pair < pairs; pair++) if (!repeats(2 * pair + 1)) return table;
  const changes = count(indices(pairs), (pair) => !repeats(2 * pair));
  if (changes < 2 || 2 * changes <= pairs) return table;
  reportRepeats(
    table,
    indices(table.length, (row) => row % 2 === 1),
  );
  return withRows(
    table,
    indices(table.length, (row) => row % 2 === 0),
  );
}

/** Leaves out a last row that has no label, but is the sum of every column. */
export function withoutSums(table: Table, decimal: Mark | undefined): Table {
  const last = table.length - 1;
  let standsOut = false;
  const isSum = (column: number): boolean => {
    const mark = decimal ?? markOf(table, column) ?? ".";
    const total = toNumber(table.cell(last, column), mark);
    let [sum, largest] = [0, 0];
    for (let row = 0; row < last; row++) {
      const value = toNumber(table.cell(row, column), mark);
      [sum, largest] = [sum + value, Math.max(largest, Math.abs(value))];
    }
    // 0, 1, 2, 3 ends in its sum too.
    standsOut ||= Math.abs(total) > 2 * largest;
    return total !== 0 && Math.abs(sum - total) <= 1e-6 * Math.abs(total);
  };
  const columns = indices(table.kinds.length, (column) => table.kinds[column] === "number");
  if (last < 3 || columns.length < 2 || !columns.every(isSum) || !standsOut) return table;
  table.warnings.push(`Left out row ${table.line(last)}: it is the sum of the rows above it.`);
  return withRows(table, indices(last));
}
