import { isNumber } from "../cells/number.js";
import { isMissing } from "../cells/words.js";
import { quote, some } from "../refusals.js";
import { labelOf, linesOf, type Table } from "../table/table.js";

import type { Timeline } from "../time/timeline.js";

/** Sample indices from `start` up to, not including, `end`. */
export interface Span {
  start: number;
  end: number;
}

export function rounded(value: number): number {
  return Number(value.toPrecision(3));
}

/** Reports the jumps in time, and whatever else is uneven in its steps. */
export function reportPace(
  table: Table,
  { columns, sampleTime, jumps, jitter, resolution, uneven }: Timeline,
): void {
  const label = labelOf(table, columns[0]);
  if (jumps.length > 0) {
    table.warnings.push(
      `Gap in time: ${label} jumps at row ${linesOf(table, jumps)}, so the recording is split there.`,
    );
  }
  if (uneven) {
    table.warnings.push(
      `Uneven sampling: the steps of ${label} are far from equal (typically ${rounded(sampleTime)}), as when only changes ` +
        "are stored. Set resample to put the samples on an even grid.",
    );
  } else if (jitter) {
    table.warnings.push(
      `Uneven sampling: ${label} steps by ${rounded(jitter[0])} to ${rounded(jitter[1])} (typically ${rounded(sampleTime)}). ` +
        "The samples are taken as evenly spaced; set resample if that is too rough.",
    );
  }
  if (resolution) {
    table.warnings.push(
      `The times in ${label} are only good to ${rounded(resolution)}. The samples are taken as evenly spaced, ` +
        `${sampleTime} apart, and a single lost one would not show.`,
    );
  }
}

/** Reports the rows where a column has no value, and the first word that stands in a value's place. */
export function reportMissing(table: Table, column: number, rows: readonly number[]): void {
  if (rows.length === 0) return;
  const word = rows
    .slice(0, 1000)
    .map((row) => table.cell(row, column))
    .find((cell) => !isMissing(cell) && !isNumber(cell));
  const where = linesOf(table, rows, column) + (word ? ` (${quote(word)})` : "");
  table.warnings.push(
    `Gap: ${labelOf(table, column)} has no value in row ${where}, so the recording is split there.`,
  );
}

/** Only a time column can tell an empty row from a lost sample. */
export function reportBlankRows({ blankLines, warnings }: Table): void {
  if (blankLines.length === 0) return;
  warnings.push(
    `Skipped row ${some(blankLines)}, which has only separators. If a sample was lost there, write NaN in it to mark the gap.`,
  );
}

/** The runs of samples that have every value, and no jump among them. */
export function spansOf(signals: readonly Float64Array[], jumps: readonly number[]): Span[] {
  const spans: Span[] = [];
  const jumped = new Set(jumps);
  const whole = (at: number): boolean => signals.every((values) => !Number.isNaN(values[at]));
  for (let at = 0; at < (signals[0]?.length ?? 0); at++) {
    if (!whole(at)) continue;
    const open = spans.at(-1);
    if (open?.end === at && !jumped.has(at)) open.end++;
    else spans.push({ start: at, end: at + 1 });
  }
  return spans;
}
