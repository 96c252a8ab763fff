// A historian keeps a series of times and values for each tag. It writes them in long form, or side by side.
import { isNumeric } from "../cells/kind.js";
import { promiseOf } from "../cells/names.js";
import { sampleOf, type Table } from "../table/table.js";
import { count, indices, tabulate } from "../tally.js";
import { type Candidate, directionOf } from "../time/choose.js";
import { stepsOf } from "../time/steps.js";

const TAG = /tag|name|variable|signal|channel|sensor|key|point|item|field|metric|param|series|entity|topic/i;
const VALUE = /^_?(?:\w+[ _.])?(?:val(?:ue)?|wert|messwert|valeur|valor|reading|state)\b/i;
const ASIDE = /quality|status|flag|marker|^(?:table|result|id|index|)$/i;
const UNIT = /^(?:eng\w*[ _]?)?(?:units?|uom|einheit)$/i;

/** One tag's readings, as rows of the file. */
export interface Series {
  name: string;
  unit: string;
  rows: number[];
  valueColumn: number;
  clock: Candidate["clock"];
}

export function timesOf({ rows, clock }: Series): Float64Array {
  return tabulate(rows.length, (i) => clock.times[rows[i] ?? -1] ?? Number.NaN);
}

/** The columns of a log in long form: a time, a tag and a value on each row. */
export function findLongForm(
  table: Table,
  candidates: readonly Candidate[],
): { tag: number; value: number; time: Candidate } | undefined {
  const { names } = table.header;
  const readable = candidates.filter(({ clock }) => clock.times.some(Number.isFinite));
  const promising = readable.filter(({ promised }) => promised !== "unknown");
  const timed = promising.length > 0 ? promising : readable;
  const time = timed.find(({ clock }) => clock.times.some((other) => other !== clock.times[0])) ?? timed[0];
  const free = indices(
    table.kinds.length,
    (column) => !timed.some(({ clock }) => clock.columns.includes(column)),
  );
  const varies = (column: number): boolean => new Set(sampleOf(table, column)).size > 1;
  const named = free.filter((column) => TAG.test(names[column] ?? "") && !VALUE.test(names[column] ?? ""));
  const texts = free.filter((column) => table.kinds[column] === "text" && !UNIT.test(names[column] ?? ""));
  const tags = [...named.filter((column) => texts.includes(column)), ...named, ...texts];
  const tag = tags.find(varies) ?? tags[0];
  const numbers = free.filter(
    (column) => isNumeric(table.kinds[column]) && column !== tag && !named.includes(column),
  );
  const values = numbers.filter((column) => names.length === 0 || !ASIDE.test(names[column] ?? ""));
  const [value] = values;
  if (!time || tag === undefined || value === undefined || values.length > 1) return undefined;
  // A signal beside a mode or a note looks the same, so it takes two signs of tags.
  const signs = [
    table.kinds[tag] === "text",
    named.includes(tag),
    names.length === 0 || VALUE.test(names[value] ?? ""),
    table.kinds[tag] === "text" && new Set(time.clock.times).size <= 0.6 * table.length,
  ];
  return signs.filter(Boolean).length >= 2 ? { tag, value, time } : undefined;
}

export function longSeries(table: Table, candidates: readonly Candidate[]): Series[] {
  const form = findLongForm(table, candidates);
  if (!form) return [];
  const unitColumn = table.header.names.findIndex((name) => UNIT.test(name));
  const series = new Map<string, Series>();
  for (let row = 0; row < table.length; row++) {
    const name = table.cell(row, form.tag);
    if (name === "") continue;
    const unit = unitColumn < 0 ? "" : table.cell(row, unitColumn);
    if (!series.has(name))
      series.set(name, { name, unit, rows: [], valueColumn: form.value, clock: form.time.clock });
    series.get(name)?.rows.push(row);
  }
  const all = [...series.values()];
  const advances = (each: Series): boolean => {
    const steps = stepsOf(timesOf(each));
    return (
      steps.length === 0 ||
      (directionOf(steps) !== 0 && count(steps, (step) => step === 0) < steps.length / 2)
    );
  };
  // A column of notes has a new text on each row, or none.
  const tagged = all.reduce((sum, { rows }) => sum + rows.length, 0);
  if (tagged < 0.8 * table.length || tagged < 1.5 * all.length) return [];
  return form.time.promised === "time" || all.every(advances) ? all : [];
}

/** Pairs of a time and a value side by side, where the times are not all the same. */
export function pairedSeries(table: Table, candidates: readonly Candidate[]): Series[] {
  const { names, units } = table.header;
  const series = indices(Math.floor(table.kinds.length / 2)).flatMap((pair): Series[] => {
    const [column, valueColumn] = [2 * pair, 2 * pair + 1];
    const clock = candidates.find(
      ({ clock, direction }) => direction !== 0 && clock.columns.join() === `${column}`,
    )?.clock;
    if (!clock || !isNumeric(table.kinds[valueColumn]) || promiseOf(names[valueColumn] ?? "?") === "time")
      return [];
    const rows = indices(table.length, (row) => table.cell(row, column) !== "");
    return [{ name: names[valueColumn] ?? "", unit: units[valueColumn] ?? "", rows, valueColumn, clock }];
  });
  const [first] = series;
  if (!first || 2 * series.length !== table.kinds.length) return [];
  if (
    series.some(
      ({ clock }) => clock.unit?.symbol !== first.clock.unit?.symbol || clock.certain !== first.clock.certain,
    )
  )
    return [];
  const differ = (row: number): boolean =>
    series.some(({ clock }) => table.cell(row, clock.columns[0]) !== table.cell(row, 0));
  return indices(table.length).some(differ) ? series : [];
}
