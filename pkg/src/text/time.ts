import { type Mark, toNumber } from "./number.js";
import { DAY, toSeconds } from "./stamp.js";
import type { Table } from "./table.js";
import { cellsOf, markOf } from "./values.js";

const TIME_NAME =
  /^(?:(?:t|k|n|ms|sec|secs|seconds|millis|micros|sample|index|step|tid|zeit|temps|tiempo|tempo|datum|date|elapsed)(?![a-z\d])|time|datetime|zeitstempel)/i;

/** A time column as the step into each row. A step is NaN where a time is missing. */
export interface Timeline {
  column: number;
  steps: number[];
  /** The median step: negative when the newest row is first. */
  step: number;
}

function differences(times: readonly number[]): number[] {
  return times.map((time, i) => time - (times[i - 1] ?? Number.NaN));
}

function stampSteps(cells: readonly string[]): number[] {
  const readings = [true, false].map((dayFirst) =>
    differences(cells.map((cell) => toSeconds(cell, dayFirst))),
  );
  // Day and month read the wrong way round leave dates that do not exist, or leaps of a month.
  const roughness = (steps: number[]): number =>
    steps.reduce((sum, step) => sum + (Number.isNaN(step) ? 400 * DAY : Math.abs(step)), 0);
  const steps = readings.sort((a, b) => roughness(a) - roughness(b))[0] ?? [];
  const clockOnly = cells.some((cell) => /^\d{1,2}:/.test(cell));
  return clockOnly ? steps.map((step) => step - DAY * Math.round(step / DAY)) : steps;
}

/** The column's steps, if nearly all of them go the same way. */
export function readTimeline(table: Table, column: number, decimal: Mark | undefined): Timeline | undefined {
  const cells = cellsOf(table, column);
  const mark = decimal ?? markOf(table, column) ?? (cells.some((cell) => cell.includes(",")) ? "," : ".");
  const steps =
    table.kinds[column] === "stamp"
      ? stampSteps(cells)
      : differences(cells.map((cell) => toNumber(cell, mark)));
  const known = Float64Array.from(steps.filter(Number.isFinite)).sort();
  const step = known[(known.length - 1) >> 1] ?? 0;
  const agreeing = known.filter((other) => other * step > 0).length;
  return step !== 0 && agreeing >= 0.8 * known.length ? { column, steps, step } : undefined;
}

/** Dates and clock times, columns named like time, and a first column with no name. */
export function timeCandidates(table: Table): number[] {
  return table.kinds.flatMap((kind, column) => {
    const name = table.header.names[column];
    return kind === "stamp" || (kind === "number" && (name ? TIME_NAME.test(name) : column === 0))
      ? [column]
      : [];
  });
}

/** The first candidate that counts time. Real times go before a count of rows, which hides gaps. */
export function findTimeline(
  table: Table,
  columns: readonly number[],
  decimal: Mark | undefined,
): Timeline | undefined {
  const timelines = columns.flatMap((column) => {
    const timeline = readTimeline(table, column, decimal);
    // A falling signal named T is likelier than a log that counts seconds backwards.
    const plain = table.kinds[column] === "stamp" || /^(?:time|date)/i.test(table.header.names[column] ?? "");
    return timeline && (plain || timeline.step > 0) ? [timeline] : [];
  });
  return (
    timelines.find(({ steps }) => steps.some((step) => Number.isFinite(step) && step !== 1)) ?? timelines[0]
  );
}
