import { GeodpcError } from "../error.js";
import { describe } from "../settings.js";
import type { Recording, Rows } from "../types/data.js";
import type { FileContent, Log, Preview, PreviewColumn, PreviewOptions, ReadOptions } from "../types/text.js";
import { findColumn, findColumns } from "./columns.js";
import { decode } from "./decode.js";
import { missingRows, reportBlankRows, type Stretch, stretchesBetween, timeJumps } from "./gaps.js";
import { quote, unreadable } from "./refusals.js";
import { DELIMITERS } from "./rows.js";
import { labelOf, nameOf, readTable, type Table } from "./table.js";
import { findTimeline, readTimeline, type Timeline, timeCandidates } from "./time.js";
import { readValues } from "./values.js";

const CHOICES: Readonly<Record<string, readonly unknown[]>> = { delimiter: DELIMITERS, decimal: [".", ","] };

function checkOptions(options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    const message = `options is ${describe(options)}; expected an object with ${known.join(", ")}`;
    throw new GeodpcError("invalid-type", message, "options");
  }
  for (const [key, value] of Object.entries(options)) {
    if (!known.includes(key)) {
      throw new GeodpcError(
        "unknown-option",
        `${key} is not a known option; expected one of ${known.join(", ")}`,
        key,
      );
    }
    const choices = CHOICES[key];
    if (value !== undefined && choices && !choices.includes(value)) {
      const came = typeof value === "string" ? quote(value) : describe(value);
      const expected = choices.map((choice) => JSON.stringify(choice)).join(", ");
      throw new GeodpcError("invalid-value", `${key} is ${came}; expected one of ${expected}`, key);
    }
  }
}

function checkWidths(table: Table): void {
  const wide = table.rows.find((row) => row.cells.length > table.kinds.length);
  if (!wide) return;
  const extra = quote(wide.cells[table.kinds.length] ?? "");
  throw unreadable(
    `row ${wide.line} has ${wide.cells.length} cells, from ${extra} on too many; expected ${table.kinds.length}, as in the other rows`,
  );
}

function timelineOf(
  table: Table,
  { time, decimal }: ReadOptions,
  signals: readonly number[],
): Timeline | undefined {
  if (time === false) return undefined;
  if (time === undefined) {
    const candidates = timeCandidates(table).filter((column) => !signals.includes(column));
    const timeline = findTimeline(table, candidates, decimal);
    const stamp = candidates.find((column) => table.kinds[column] === "stamp");
    if (!timeline && stamp !== undefined) {
      table.warnings.push(
        `The times in ${labelOf(table, stamp)} repeat or are out of order, so gaps were not looked for.`,
      );
    }
    return timeline;
  }
  const column = findColumn(table, time, "time");
  const timeline = readTimeline(table, column, decimal);
  if (timeline) return timeline;
  const message = `time is ${labelOf(table, column)}, which does not advance from row to row; expected times in order`;
  throw new GeodpcError("invalid-value", message, "time");
}

/**
 * Reads a log of delimited text. A missing value or a jump in time splits it into `recordings`.
 * Usable before `init`.
 */
export function readRecording(file: FileContent, options: ReadOptions): Log {
  checkOptions(options, ["inputs", "outputs", "time", "delimiter", "decimal"]);
  const table = readTable(decode(file), options.delimiter, true);
  const inputs = findColumns(table, options.inputs, "inputs");
  const outputs = findColumns(table, options.outputs, "outputs");
  const signals = [...inputs, ...outputs];
  const twice = signals.find((column, i) => signals.indexOf(column) !== i);
  if (twice !== undefined) {
    const message = `inputs and outputs name ${labelOf(table, twice)} twice; expected each column once`;
    throw new GeodpcError("invalid-value", message, outputs.includes(twice) ? "outputs" : "inputs");
  }
  checkWidths(table);

  let timeline = timelineOf(table, options, signals);
  if (timeline && timeline.step < 0) {
    table.warnings.push(
      `Time runs backwards in ${labelOf(table, timeline.column)}, so the rows are read from the last up.`,
    );
    table.rows.reverse();
    timeline = readTimeline(table, timeline.column, options.decimal);
  }
  if (!timeline) reportBlankRows(table);
  const values = new Map(signals.map((column) => [column, readValues(table, column, options.decimal)]));
  const missing = missingRows(table, values);
  const stretches = stretchesBetween(
    table.rows.length,
    missing,
    timeline ? timeJumps(table, timeline) : new Set(),
  );
  if (stretches.length === 0) {
    const empty = signals.find((column) => values.get(column)?.every(Number.isNaN));
    const cause =
      empty === undefined
        ? "no row has a number in every chosen column"
        : `${labelOf(table, empty)} has no values`;
    throw new GeodpcError("insufficient-data", `file has no samples: ${cause}`, "file");
  }

  const rowsOf = (columns: number[], start: number, end: number): Rows =>
    Array.from({ length: end - start }, (_, i) =>
      columns.map((column) => values.get(column)?.[start + i] as number),
    );
  const recordingOf = ({ start, end }: Stretch): Recording<Rows> => ({
    u: rowsOf(inputs, start, end),
    y: rowsOf(outputs, start, end),
  });
  const longest = stretches.reduce((a, b) => (b.end - b.start > a.end - a.start ? b : a));
  const namesOf = (columns: number[]): string[] => columns.map((column) => nameOf(table, column));
  return {
    ...recordingOf(longest),
    recordings: stretches.map(recordingOf),
    names: { u: namesOf(inputs), y: namesOf(outputs) },
    // Subtracting two large times leaves rounding in the last digits.
    ...(timeline && { sampleTime: Number(timeline.step.toPrecision(5)) }),
    warnings: table.warnings,
  };
}

/** A log's columns and first rows, from its first thousand lines. Usable before `init`. */
export function previewRecording(file: FileContent, options: PreviewOptions = {}): Preview {
  checkOptions(options, ["delimiter"]);
  const table = readTable(decode(file), options.delimiter, false);
  const counting = timeCandidates(table).filter((column) => findTimeline(table, [column], undefined));
  const columns = table.kinds.map((kind, column): PreviewColumn => {
    const unit = table.header.units[column];
    return {
      name: nameOf(table, column),
      ...(unit && { unit }),
      kind: kind === "stamp" || counting.includes(column) ? "time" : kind,
    };
  });
  const rows = table.rows.slice(0, 10).map(({ cells }) => columns.map((_, column) => cells[column] ?? ""));
  return { columns, rows, delimiter: table.delimiter };
}
