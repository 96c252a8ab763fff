import { some } from "./refusals.js";
import { labelOf, type Table } from "./table.js";
import type { Timeline } from "./time.js";

/** One lost sample doubles a step. Jitter stays under this. */
const GAP = 1.75;
/** Steps further than this from their median are reported. */
const UNEVEN = 0.02;

/** Row indices from `start` up to, not including, `end`. */
export interface Stretch {
  start: number;
  end: number;
}

const rounded = (value: number): number => Number(value.toPrecision(3));

/** The rows that time jumps into. Reports those, and uneven steps among the rest. */
export function timeJumps(table: Table, { column, steps, step }: Timeline): Set<number> {
  const jumps = new Set<number>();
  let [least, most] = [1, 1];
  steps.forEach((other, row) => {
    const ratio = other / step;
    if (ratio > GAP || ratio < 0) jumps.add(row);
    else if (!Number.isNaN(ratio)) [least, most] = [Math.min(least, ratio), Math.max(most, ratio)];
  });
  const [label, size] = [labelOf(table, column), Math.abs(step)];
  if (jumps.size > 0) {
    const lines = some([...jumps].map((row) => table.rows[row]?.line ?? 0));
    table.warnings.push(`Gap in time: ${label} jumps at row ${lines}, so the recording is split there.`);
  }
  if (least < 1 - UNEVEN || most > 1 + UNEVEN) {
    table.warnings.push(
      `Uneven sampling: ${label} steps by ${rounded(least * size)} to ${rounded(most * size)} ` +
        `(median ${rounded(size)}). The samples are taken as evenly spaced; resample them if that is too rough.`,
    );
  }
  return jumps;
}

/** The rows that lack a value in any of the columns. Reports them. */
export function missingRows(table: Table, columns: ReadonlyMap<number, readonly number[]>): Set<number> {
  const missing = new Set<number>();
  for (const [column, values] of columns) {
    const rows = table.rows.flatMap((_, row) => (Number.isNaN(values[row]) ? [row] : []));
    if (rows.length === 0) continue;
    for (const row of rows) missing.add(row);
    const lines = some(rows.map((row) => table.rows[row]?.line ?? 0));
    table.warnings.push(
      `Gap: ${labelOf(table, column)} has no value in row ${lines}, so the recording is split there.`,
    );
  }
  return missing;
}

/** Only a time column can tell an empty row from a lost sample. */
export function reportBlankRows(table: Table): void {
  const lines = table.rows.slice(1).flatMap((row) => (row.afterBlank ? [row.line - 1] : []));
  if (lines.length === 0) return;
  table.warnings.push(
    `Skipped row ${some(lines)}, which has only separators. If a sample was lost there, write NaN in it to mark the gap.`,
  );
}

export function stretchesBetween(
  rows: number,
  missing: ReadonlySet<number>,
  jumps: ReadonlySet<number>,
): Stretch[] {
  const stretches: Stretch[] = [];
  for (let row = 0; row < rows; row++) {
    if (missing.has(row)) continue;
    const open = stretches.at(-1);
    if (open?.end === row && !jumps.has(row)) open.end++;
    else stretches.push({ start: row, end: row + 1 });
  }
  return stretches;
}
