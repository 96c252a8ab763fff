import { GeodpcError } from "../../error.js";
import { describe } from "../../settings.js";
import { loosely } from "../cells/names.js";
import { splitName } from "../cells/units.js";
import { isList, quote, some } from "../refusals.js";
import { nameOf, type Table } from "../table/table.js";

/** The columns that a name fits, by the strictest test that any passes. */
export function columnsNamed(table: Table, name: string): number[] {
  const names = table.kinds.map((_, column) => nameOf(table, column));
  for (const row of [names, ...table.header.rows]) {
    const tests = [
      (cell: string): boolean => cell === name,
      (cell: string): boolean => loosely(cell) === loosely(name),
      (cell: string): boolean => loosely(splitName(cell).bare) === loosely(name),
    ];
    for (const matches of tests) {
      const found = names.flatMap((_, column) => (row[column] && matches(row[column]) ? [column] : []));
      if (found.length > 0) return found;
    }
  }
  return [];
}

function byName(table: Table, name: string, argument: string): number {
  const found = columnsNamed(table, name);
  if (found.length === 1) return found[0] as number;
  if (found.length > 1) {
    const message = `${argument} names ${quote(name)}, which fits columns ${some(found)}; expected one: give its number`;
    throw new GeodpcError("invalid-value", message, argument);
  }
  const names = table.kinds.map((_, column) => nameOf(table, column));
  const expected =
    table.header.names.length > 0
      ? `expected one of ${some(names.map(quote), 20)}`
      : `no header names all of the file's columns, so expected a number from 0 to ${names.length - 1}`;
  throw new GeodpcError(
    "invalid-value",
    `${argument} names ${quote(name)}, which is not a column; ${expected}`,
    argument,
  );
}

export function findColumn(table: Table, column: unknown, argument: string): number {
  if (typeof column === "string") return byName(table, column, argument);
  if (typeof column === "number" && table.kinds[column] !== undefined) return column;
  const expected = `expected a column's name, or its number from 0 to ${table.kinds.length - 1}`;
  const code = typeof column === "number" ? "invalid-value" : "invalid-type";
  throw new GeodpcError(code, `${argument} has ${describe(column)}; ${expected}`, argument);
}

/** One column or a list of them, by number. */
export function findColumns(table: Table, columns: unknown, argument: string): number[] {
  const list = isList(columns) ? columns : [columns];
  if (list.length === 0 || list.length > table.kinds.length) {
    const message = `${argument} has ${list.length} columns; expected from 1 to the file's ${table.kinds.length}`;
    throw new GeodpcError("invalid-shape", message, argument);
  }
  return Array.from(list, (column) => findColumn(table, column, argument));
}
