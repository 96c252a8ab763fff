// Stamps that are spread over several columns.
import { isStamp, splitStamp } from "../cells/stamp.js";
import { mostly, type Table } from "../table/table.js";

export const PACKED_DATE = /^(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d$/;
const DATE_PARTS = [/^(?:year|yyyy|yr|jahr)$/i, /^(?:month|mo|monat)$/i, /^(?:day|dd|tag)$/i];
const CLOCK_PARTS = [
  /^(?:hours?|hh|hr|stunde)$/i,
  /^(?:minutes?|min|mm)$/i,
  /^(?:seconds?|sec|ss|sekunde)$/i,
];

/** The columns that make up a stamp, and how to put it together. */
export interface Stamped {
  columns: [number, ...number[]];
  text(row: number): string;
}

/** A date and a clock time in a column each, perhaps with AM or PM and milliseconds in further ones. */
function splitAcrossColumns(table: Table): Stamped | undefined {
  const find = (test: (cell: string) => boolean): number =>
    table.kinds.findIndex((_, column) => mostly(table, column, test));
  const date = find(
    (cell) => PACKED_DATE.test(cell) || (isStamp(cell) && splitStamp(cell).clock === undefined),
  );
  const written = find((cell) => isStamp(cell) && splitStamp(cell).date === "");
  const packed = date >= 0 && written < 0 && /^(?:time|hhmm)/i.test(table.header.names[date + 1] ?? "");
  if (
    written < 0 &&
    !(packed && mostly(table, date + 1, (cell) => /^(?:\d\d?\.\d\d\.\d\d|[0-2]\d[0-5]\d[0-5]\d)$/.test(cell)))
  )
    return undefined;
  const clock = packed ? date + 1 : written;
  const half = mostly(table, clock + 1, (cell) => /^[ap]\.?m\.?$/i.test(cell));
  const millis =
    /^(?:millitm|msec|ms|milliseconds?)$/i.test(table.header.names[clock + 1] ?? "") &&
    mostly(table, clock + 1, (cell) => /^\d{1,3}$/.test(cell));
  const text = (row: number): string => {
    const [time, next] = [table.cell(row, clock), table.cell(row, clock + 1)];
    if (time === "") return "";
    const day = date < 0 ? "" : `${table.cell(row, date)} `;
    return (
      day +
      (packed ? time.padStart(6, "0") : time) +
      (half ? ` ${next}` : millis ? `.${next.padStart(3, "0")}` : "")
    );
  };
  return { columns: [clock, ...(date < 0 ? [] : [date]), ...(half || millis ? [clock + 1] : [])], text };
}

/** A column each for the year, the month, the day, the hour and so on. */
function splitIntoParts(table: Table): Stamped | undefined {
  const find = (part: RegExp): number => table.header.names.findIndex((name) => part.test(name));
  const [date, clock] = [DATE_PARTS.map(find), CLOCK_PARTS.map(find)];
  const [first, ...others] = [...date, ...clock].filter((column) => column >= 0);
  const dated = !date.includes(-1);
  if (first === undefined || (!dated && clock.slice(0, 2).includes(-1))) return undefined;
  const joined = (row: number, columns: number[], by: string): string =>
    columns.map((column) => (column < 0 ? "0" : table.cell(row, column))).join(by);
  return {
    columns: [first, ...others],
    text: (row) => `${dated ? joined(row, date, "-") : ""} ${joined(row, clock, ":")}`.trim(),
  };
}

export function findSplitStamp(table: Table): Stamped | undefined {
  return splitAcrossColumns(table) ?? splitIntoParts(table);
}
