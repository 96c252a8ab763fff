// Joins the series of several tags into one row for each time.
import { type Kind, kindOfColumn } from "../cells/kind.js";
import { checkSize, quote } from "../refusals.js";
import { MAX_CELLS, MAX_COLUMNS } from "../table/grid.js";
import { linesOf, type Table } from "../table/table.js";
import { count, indices } from "../tally.js";
import type { Candidate } from "../time/choose.js";
import { stepsOf, typicalStep } from "../time/steps.js";
import { isBadQuality } from "./quality.js";
import { longSeries, pairedSeries, type Series, timesOf } from "./series.js";

/** Tags that are read one after another in a scan are this close, as a share of the time between scans. */
const SCAN = 0.3;

/** For each time, the row that each series has then, or −1. Readings within `tolerance` of a time share it. */
function align(table: Table, series: readonly Series[], tolerance: number): Int32Array[] {
  const next = series.map(() => 0);
  const found = series.map((): number[] => []);
  const timeOf = ({ rows, clock }: Series, at: number): number =>
    clock.times[rows[at] ?? -1] ?? Number.POSITIVE_INFINITY;
  for (let length = 1; ; length++) {
    const time = Math.min(...series.map((each, i) => timeOf(each, next[i] ?? 0)));
    if (!Number.isFinite(time)) return found.map((rows) => Int32Array.from(rows));
    checkSize("file", length * series.length, MAX_CELLS, "cells once each tag has a column");
    series.forEach((each, i) => {
      let at = next[i] ?? 0;
      const row = timeOf(each, at) <= time + tolerance ? (each.rows[at] ?? -1) : -1;
      found[i]?.push(row);
      const isCopy = (other: number): boolean =>
        timeOf(each, other) === each.clock.times[row] &&
        table.cell(each.rows[other] ?? 0, each.valueColumn) === table.cell(row, each.valueColumn);
      while (row >= 0 && isCopy(at)) at++;
      next[i] = at;
    });
  }
}

/** As `align`, with the tags of one scan on one row if most of them are read in every scan. */
function alignScans(table: Table, series: readonly Series[]): Int32Array[] {
  const periods = series.map((each) => typicalStep(stepsOf(timesOf(each)))).filter(Number.isFinite);
  const scans = align(table, series, periods.length > 0 ? SCAN * Math.min(...periods) : 0);
  const isFull = (rows: Int32Array): boolean => count(rows, (row) => row >= 0) > 0.8 * rows.length;
  return count(scans, isFull) >= 2 ? scans : align(table, series, 0);
}

/** A column of the joined table. */
interface Joined {
  name: string;
  unit: string;
  kind: Kind;
  cell(row: number): string;
  /** For a tag, the file's row behind each of the table's, or −1. */
  rows?: Int32Array;
}

function tagColumn(table: Table, { name, unit, valueColumn }: Series, rows: Int32Array): Joined {
  const isBad = isBadQuality(table, valueColumn);
  const cell = (row: number): string => {
    const own = rows[row] ?? -1;
    return own < 0 ? "" : isBad(own) ? "Bad" : table.cell(own, valueColumn);
  };
  const filled = indices(rows.length, (row) => rows[row] !== -1);
  return { name, unit, kind: kindOfColumn(filled.slice(0, 1000).map(cell)), cell, rows };
}

/** Long form has its time first and then the tags. Pairs keep their places, and each time column gets every time. */
function joined(table: Table, series: readonly Series[], paired: boolean): Table {
  const aligned = alignScans(table, series);
  const leader = (row: number): number => aligned.findIndex((rows) => rows[row] !== -1);
  const leadingRow = (row: number): number => aligned[leader(row)]?.[row] ?? 0;
  const timeColumn = (column: number): Joined => ({
    name: table.header.names[column] ?? "",
    unit: table.header.units[column] ?? "",
    kind: table.kinds[column] ?? "empty",
    cell: (row) => table.cell(leadingRow(row), paired ? 2 * leader(row) : column),
  });
  const columns = series.flatMap((each, i) => [
    ...(paired || i === 0 ? each.clock.columns.toSorted((a, b) => a - b).map(timeColumn) : []),
    tagColumn(table, each, aligned[i] as Int32Array),
  ]);
  return {
    ...table,
    header: { names: columns.map(({ name }) => name), units: columns.map(({ unit }) => unit), rows: [] },
    kinds: columns.map(({ kind }) => kind),
    length: aligned[0]?.length ?? 0,
    cell: (row, column) => columns[column]?.cell(row) ?? "",
    line: (row, column = -1) => {
      const own = columns[column]?.rows?.[row] ?? -1;
      return table.line(own < 0 ? leadingRow(row) : own);
    },
  };
}

/** Each series oldest first, without the readings that have no time. */
function sorted(table: Table, series: readonly Series[]): Series[] {
  const untimed = series.flatMap(({ rows, clock }) => rows.filter((row) => Number.isNaN(clock.times[row])));
  if (untimed.length > 0) table.warnings.push(`Left out row ${linesOf(table, untimed)}, with no time.`);
  const turns = (steps: Float64Array): boolean =>
    steps.some((step) => step > 0) && steps.some((step) => step < 0);
  const mixed = series.find((each) => turns(stepsOf(timesOf(each))));
  if (mixed) {
    table.warnings.push(
      `The readings of ${quote(mixed.name)} were out of order, and were sorted by time. If the clock was set back, split the file there.`,
    );
  }
  return series.map((each) => {
    const timeOf = (row: number): number => each.clock.times[row] ?? Number.NaN;
    return {
      ...each,
      rows: each.rows.filter((row) => !Number.isNaN(timeOf(row))).sort((a, b) => timeOf(a) - timeOf(b)),
    };
  });
}

/** The table with a column for each tag and a row for each time, or undefined if it has that form already. */
export function joinTags(table: Table, candidates: readonly Candidate[]): Table | undefined {
  const paired = pairedSeries(table, candidates);
  const series = paired.length > 1 ? paired : longSeries(table, candidates);
  if (series.length < 2) return undefined;
  checkSize("file", series.length, MAX_COLUMNS, "tags");
  return joined(table, sorted(table, series), paired.length > 1);
}
