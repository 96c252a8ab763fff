// From one file's table to the samples of its chosen columns.
import { GeodpcError } from "../../error.js";
import type { ReadOptions } from "../../types/text.js";
import { labelOf, linesOf, type Table } from "../table/table.js";
import { count, indices } from "../tally.js";
import type { Timeline } from "../time/timeline.js";
import { reportMissing, reportPace, rounded, type Span, spansOf } from "./gaps.js";
import { type Channel, resample, type Samples } from "./resample.js";
import type { Roles } from "./roles.js";
import { readValues } from "./values.js";

/** With this share of a column's cells empty, it was written only when it changed. */
const SPARSE = 0.3;

export interface Sheet {
  table: Table;
  timeline?: Timeline;
  roles: Roles;
}

export function signalsOf({ u, y, d }: Roles): number[] {
  return [...u, ...y, ...d];
}

function asWritten({ table, timeline, roles }: Sheet, signals: Float64Array[]): Samples {
  if (timeline) reportPace(table, timeline);
  for (const [i, column] of signalsOf(roles).entries()) {
    const missing = indices(table.length, (row) => Number.isNaN(signals[i]?.[row]));
    reportMissing(table, column, missing);
    if (
      timeline &&
      count(missing, (row) => table.cell(row, column) === "") > Math.max(SPARSE * table.length, 1)
    ) {
      table.warnings.push(
        `If ${labelOf(table, column)} is written only now and then, set resample to fill the rows between.`,
      );
    }
  }
  return { signals, jumps: timeline?.jumps ?? [], times: timeline?.times, rowOf: (sample) => sample };
}

function resampled(
  { table, timeline, roles }: Sheet,
  signals: Float64Array[],
  step: number,
  straight: boolean,
): Samples {
  if (!timeline) {
    const message = "resample needs each row's time, and no column tells it; expected time to name one";
    throw new GeodpcError("invalid-value", message, "resample");
  }
  const channels = signalsOf(roles).map((column, i): Channel => {
    const values = signals[i] as Float64Array;
    // An empty cell is no news, but a word such as Bad ends the value before it.
    const rows = indices(table.length, (row) => !Number.isNaN(values[row]) || table.cell(row, column) !== "");
    reportMissing(
      table,
      column,
      rows.filter((row) => Number.isNaN(values[row])),
    );
    return { values, rows, isOutput: roles.y.includes(column) };
  });
  const samples = resample(channels, timeline, step, straight);
  const { times } = timeline;
  const breaks = samples.jumps.map(samples.rowOf);
  const broken = new Set(breaks);
  const longest = times.reduce(
    (most, time, row) => (broken.has(row) ? most : Math.max(most, time - (times[row - 1] ?? time))),
    0,
  );
  const label = labelOf(table, timeline.columns[0]);
  if (breaks.length > 0)
    table.warnings.push(
      `Gap in time: ${label} jumps at row ${linesOf(table, breaks)}, so the recording is split there.`,
    );
  if (longest > 10 * step) {
    table.warnings.push(
      `Resampling filled in up to ${rounded(longest)} between two rows of ${label}. If the logger was off then, split the file there.`,
    );
  }
  return samples;
}

/** The samples of the chosen columns, on a grid of `step` if there is one, and the spans of them that have no gap. */
export function samplesOf(
  sheet: Sheet,
  { decimal, interpolate = false }: ReadOptions,
  step: number | undefined,
): Samples & { spans: Span[] } {
  const { table, timeline, roles } = sheet;
  const columns = signalsOf(roles);
  const signals = columns.map((column) =>
    readValues(table, column, { decimal, isInput: roles.u.includes(column) }),
  );
  const samples =
    step === undefined ? asWritten(sheet, signals) : resampled(sheet, signals, step, interpolate);
  const spans = spansOf(samples.signals, samples.jumps);
  if (spans.length > 0) return { ...samples, spans };
  const empty = columns.find((_, i) => signals[i]?.every(Number.isNaN));
  const remedy =
    timeline && step === undefined ? "; if they are written at different times, set resample" : "";
  const cause =
    empty === undefined
      ? `no row has a number in every chosen column${remedy}`
      : `${labelOf(table, empty)} has no values`;
  throw new GeodpcError("insufficient-data", `file has no samples: ${cause}`, "file");
}
