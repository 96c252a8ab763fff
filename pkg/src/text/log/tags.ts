// Joins the series of several tags into one row for each time.
import { type Kind, kindOfColumn } from "../cells/kind.js";
import { checkSize } from "../refusals.js";
import { MAX_CELLS, MAX_COLUMNS } from "../table/grid.js";
import { linesOf, type Table } from "../table/table.js";
import { count, indices } from "../tally.js";
import type { Candidate } from "../time/choose.js";
import { stepsOf, typicalStep } from "../time/steps.js";
import { isBadQuality } from "./quality.js";
import { longSeries, pairedSeries, type Series } from "./series.js";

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

function joined(table: Table, series: readonly Series[], paired: boolean): Table {
  const tick = Math.min(
    ...series.map(
      ({ rows, clock }) =>
        typicalStep(stepsOf(Float64Array.from(rows, (row) => clock.times[row] ?? 0))) ||
        Number.POSITIVE_INFINITY,
    ),
  );
  let rows = align(table, series, Number.isFinite(tick) ? SCAN * tick : 0);
  const lengthOf = (): number => rows[0]?.length ?? 0;
  if (count(rows, (own) => count(own, (row) => row >= 0) > 0.8 * lengthOf()) < 2)
    rows = align(table, series, 0);

  const timeColumns = series[0]?.clock.columns.toSorted((a, b) => a - b) ?? [];
  const leader = (row: number): number => rows.findIndex((own) => own[row] !== -1);
  const timeAt = (part: number) => ({
    source: timeColumns[part] ?? 0,
    cell: (row: number): string =>
      table.cell(rows[leader(row)]?.[row] ?? 0, paired ? 2 * leader(row) : (timeColumns[part] ?? 0)),
  });
  const columns = series.flatMap(({ name, unit, valueColumn }, i) => {
    const isBad = isBadQuality(table, valueColumn);
    const cell = (row: number): string => {
      const own = rows[i]?.[row] ?? -1;
      return own < 0 ? "" : isBad(own) ? "Bad" : table.cell(own, valueColumn);
    };
    const kind = kindOfColumn(
      indices(lengthOf(), (row) => rows[i]?.[row] !== -1)
        .slice(0, 1000)
        .map(cell),
    );
    const times = (paired || i === 0 ? timeColumns : []).map((_, part) => {
      const { source, cell } = timeAt(part);
      const column = paired ? 2 * i : source;
      return {
        name: table.header.names[column] ?? "",
        unit: table.header.units[column] ?? "",
        kind: table.kinds[column] as Kind,
        cell,
        series: -1,
      };
    });
    return [...times, { name, unit, kind, cell, series: i }];
  });
  const names = columns.map(({ name }) => name);
  return {
    ...table,
    header: { names, units: columns.map(({ unit }) => unit), rows: [] },
    kinds: columns.map(({ kind }) => kind),
    length: lengthOf(),
    cell: (row, column) => columns[column]?.cell(row) ?? "",
    line: (row, column = -1) => {
      const own = rows[columns[column]?.series ?? -1]?.[row] ?? -1;
      return table.line(own < 0 ? (rows[leader(row)]?.[row] ?? 0) : own);
    },
  };
}

/** The table with a column for each tag and a row for each time, or undefined if it has that form already. */
export function joinTags(table: Table, candidates: readonly Candidate[]): Table | undefined {
  const paired = pairedSeries(table, candidates);
  const series = paired.length > 1 ? paired : longSeries(table, candidates);
  if (series.length < 2) return undefined;
  checkSize("file", series.length, MAX_COLUMNS, "tags");
  const untimed = series.flatMap(({ rows, clock }) => rows.filter((row) => Number.isNaN(clock.times[row])));
  if (untimed.length > 0) table.warnings.push(`Left out row ${linesOf(table, untimed)}, with no time.`);
  for (const each of series) {
    const { times } = each.clock;
    each.rows = each.rows
      .filter((row) => !Number.isNaN(times[row]))
      .sort((a, b) => (times[a] ?? 0) - (times[b] ?? 0));
  }
  return joined(table, series, paired.length > 1);
}
