// A log as it stands, for choosing its columns and for drawing it.
import type {
  FileContent,
  FormatOptions,
  LogColumns,
  Preview,
  PreviewColumn,
  PreviewOptions,
} from "../../types/text.js";
import { isNumeric } from "../cells/kind.js";
import { nameOf } from "../table/table.js";
import { indices } from "../tally.js";
import { elapsed } from "../time/timeline.js";
import { reportPace } from "./gaps.js";
import { type Opened, openLog, withTimeline } from "./open.js";
import { readerOptions } from "./options.js";
import { readValues } from "./values.js";

/** Under such a name, `on` and `open` are remarks rather than a signal. */
const NOTE = /^(?:note|comment|remark|event|message)s?$/i;

function describeColumns({ table, candidates }: Opened, stated: readonly number[] = []): PreviewColumn[] {
  const counting = candidates.filter(({ direction, clock }) => direction !== 0 || clock.certain);
  const times = [...stated, ...counting.flatMap(({ clock }) => clock.columns)];
  return table.kinds.map((kind, column) => {
    const unit = table.header.units[column];
    const isNote = kind === "switch" && NOTE.test(nameOf(table, column));
    const plain = kind === "empty" ? kind : isNumeric(kind) && !isNote ? "number" : "text";
    return {
      name: nameOf(table, column),
      ...(unit && { unit }),
      kind: times.includes(column) ? "time" : plain,
    };
  });
}

/** A log's columns and first rows, from its first thousand lines. Usable before `init`. */
export function previewRecording(file: FileContent, given: PreviewOptions = {}): Preview {
  const options = readerOptions(given, ["delimiter"]);
  const opened = openLog(file, options, false);
  const { table } = opened;
  const rows = indices(Math.min(table.length, 10)).map((row) =>
    table.kinds.map((_, column) => table.cell(row, column)),
  );
  return { columns: describeColumns(opened), rows, delimiter: table.delimiter };
}

/** Every column of a log against its time, with the gaps and the file's row numbers. Usable before `init`. */
export function readColumns(file: FileContent, given: FormatOptions = {}): LogColumns {
  const options = readerOptions(given, ["time", "delimiter", "decimal"]);
  const opened = openLog(file, options, true);
  const { table, timeline } = withTimeline(opened, options);
  if (timeline) reportPace(table, timeline);
  // Once the time is stated, a column that only looks like one is a signal.
  const candidates = opened.candidates.filter(({ clock }) => options.time === undefined || clock.certain);
  const columns = describeColumns({ table, candidates }, timeline?.columns).map((column, i) => {
    if (column.kind !== "number") return column;
    const values = readValues(table, i, { decimal: options.decimal, isInput: true, lenient: true });
    return { ...column, values: Array.from(values, (value) => (Number.isNaN(value) ? null : value)) };
  });
  return {
    columns,
    rows: indices(table.length).map((row) => table.line(row)),
    ...(timeline && { time: Array.from(elapsed(timeline)), sampleTime: timeline.sampleTime }),
    ...(timeline?.unit && { timeUnit: timeline.unit.symbol }),
    gaps: timeline?.jumps ?? [],
    uneven: timeline?.uneven ?? false,
    warnings: table.warnings,
  };
}
