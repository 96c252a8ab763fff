// Reads a column, or a date and a clock time side by side, as one time for each row.
import { timeUnitIn } from "../cells/names.js";
import { type Mark, toNumber } from "../cells/number.js";
import { SECOND, splitQuantity, type TimeUnit, timeUnitOf } from "../cells/units.js";
import { markOf, mostly, sampleOf, type Table } from "../table/table.js";
import { indices, tabulate } from "../tally.js";
import { serialDates } from "./serial-dates.js";
import { findSplitStamp, PACKED_DATE, type Stamped } from "./split-stamps.js";
import { stampTimes } from "./stamp-times.js";

export interface Clock {
  /** The column that messages name, and then any that complete it. */
  columns: [number, ...number[]];
  /** One per row, or NaN. */
  times: Float64Array;
  unit: TimeUnit | undefined;
  /** The times were written as dates, clock times or durations, so they are surely times. */
  certain: boolean;
  /** The step of the last digit that was written, where the times do not show it. */
  rounding?: number;
  /** What a reader should know if this clock is used. */
  note?: string;
}

/** Stamps written as one number: 20240305230000. */
const PACKED = /^(?:19|20)\d\d(?:0\d|1[0-2])[0-3]\d[0-2]\d[0-5]\d(?:[0-5]\d(?:\.?\d{3})?)?$/;

function numberClock(table: Table, column: number, decimal: Mark | undefined): Clock {
  const mark =
    decimal ??
    markOf(table, column) ??
    (sampleOf(table, column).some((cell) => cell.includes(",")) ? "," : ".");
  const durations = mostly(
    table,
    column,
    (cell) => timeUnitOf(splitQuantity(cell)?.unit ?? "") !== undefined,
  );
  const times = tabulate(table.length, (row) => {
    const cell = table.cell(row, column);
    const quantity = durations ? splitQuantity(cell) : undefined;
    const time =
      toNumber(quantity?.number ?? cell, mark) *
      (quantity ? (timeUnitOf(quantity.unit)?.seconds ?? Number.NaN) : 1);
    return Math.abs(time) < 1e100 ? time : Number.NaN;
  });
  const { names, units } = table.header;
  const unit = durations ? SECOND : (timeUnitOf(units[column] ?? "") ?? timeUnitIn(names[column] ?? ""));
  const clock: Clock = { columns: [column], times, unit, certain: durations };
  return unit ? clock : { ...clock, ...serialDates(table, column, times) };
}

/** A reader of any column of a table as a clock. */
export function clocksOf(
  table: Table,
  decimal: Mark | undefined,
): { stamped: number[]; read(column: number): Clock } {
  const joined = findSplitStamp(table);
  const stamped = indices(
    table.kinds.length,
    (column) =>
      table.kinds[column] === "stamp" ||
      joined?.columns.includes(column) ||
      mostly(table, column, (cell) => PACKED.test(cell) || PACKED_DATE.test(cell)),
  );
  const read = (column: number): Clock => {
    if (!stamped.includes(column)) return numberClock(table, column, decimal);
    const own: Stamped = { columns: [column], text: (row) => table.cell(row, column) };
    const { columns, text } = joined?.columns.includes(column) ? joined : own;
    const heading = `${table.header.names[column]} ${table.header.units[column]}`;
    const noHours = /(?<!h:)\bmm?:ss/i.test(heading);
    const times = stampTimes(table.length, (row) =>
      noHours ? text(row).replace(/^\d+:\d+$/, "$&.0") : text(row),
    );
    return { columns, times, unit: SECOND, certain: true };
  };
  return { stamped, read };
}
