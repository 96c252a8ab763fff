import { isNumeric } from "../cells/kind.js";
import { isFault } from "../cells/words.js";
import type { Table } from "../table/table.js";
import { indices } from "../tally.js";

/** Whether a row's quality says that its value is not to be trusted. */
export function isBadQuality(table: Table, valueColumn: number): (row: number) => boolean {
  const columns = indices(
    table.kinds.length,
    (column) => /qualit|status/i.test(table.header.names[column] ?? "") && !isNumeric(table.kinds[column]),
  );
  // Several such columns each follow the value that they judge.
  const own =
    columns.length > 1 || /\S[ _.](?:qualit|status)/i.test(table.header.names[columns[0] ?? -1] ?? "");
  const column = own ? columns.find((each) => each === valueColumn + 1) : columns[0];
  return (row) => column !== undefined && isFault(table.cell(row, column));
}
