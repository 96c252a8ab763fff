// Spreadsheets and MATLAB count time in days, and a date that loses its format shows as that number.
import { DAY } from "../cells/date.js";
import { SECOND, type TimeUnit } from "../cells/units.js";
import { labelOf, sampleOf, type Table } from "../table/table.js";
import { quantile } from "../tally.js";
import { simplest, stepsOf, typicalStep } from "./steps.js";

/** The years 1980 to 2060, as a spreadsheet, MATLAB and astronomers count them. */
const ERAS = [29_221, 723_181, 2_444_239].map((start) => [start, start + 80 * 365] as const);
/** The years 2010 to 2040 in a spreadsheet. */
const RECENT = [40_179, 51_136] as const;
/** The sample times that people choose, in seconds. */
const USUAL = [1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30].flatMap((count) => [count, 60 * count, 3600 * count]);
/** No clock that counts seconds into the ten thousands steps by less than this. */
const FINE_STEP = 5e-4;

interface Reading {
  times?: Float64Array;
  unit?: TimeUnit;
  certain?: boolean;
  rounding?: number;
  note?: string;
}

/** How to read a column of numbers that may be dates. Empty if they are not. */
export function serialDates(table: Table, column: number, days: Float64Array): Reading {
  const middle = quantile(days.subarray(0, 1000).filter(Number.isFinite), 0.5);
  if (!ERAS.some(([start, end]) => middle > start && middle < end)) return {};
  const step = typicalStep(stepsOf(days));
  const label = labelOf(table, column);
  const doubt = { note: `If ${label} holds a spreadsheet's dates, the sample time is in days.` };
  const named = /dat[eu]|serial|excel|julian/i.test(table.header.names[column] ?? "");
  // Whole days look like a count of seconds, unless the name speaks for dates.
  if (!(step < 1 || (named && step <= 7))) {
    return step === 1 && middle > RECENT[0] && middle < RECENT[1] ? doubt : {};
  }
  const decimals = Math.max(
    ...sampleOf(table, column).map((cell) => /[.,](\d+)$/.exec(cell)?.[1]?.length ?? 0),
  );
  const rounding = decimals > 2 ? Math.max(DAY / 10 ** decimals, 1e-4) : 0;
  const usual = USUAL.some((seconds) => Math.abs(step * DAY - seconds) <= rounding + 1e-3 * seconds);
  const isRound = Math.abs(simplest(step, 1e-6 * step) * 1000 - Math.round(step * 1000)) < 1e-6;
  if (!named && step > FINE_STEP && (!usual || isRound)) {
    return usual && step > 0.02 ? doubt : {};
  }
  // Stamps that were whole seconds are so again once their rounding is undone.
  const tick = usual && rounding < 1 ? 1 : 1e-3;
  const origin = Math.floor(middle);
  const seconds = days.map((day) => (day - origin) * DAY);
  const whole = seconds.every((time) => !(Math.abs(time - Math.round(time)) > rounding / 2 + 1e-4));
  const times = seconds.map((time) => (whole ? Math.round(time / tick) * tick : time));
  const note = named
    ? undefined
    : `Read ${label} as a spreadsheet's dates, so the sample time is in seconds.`;
  return { times, unit: SECOND, certain: true, rounding: whole && tick === 1 ? 0 : rounding, note };
}
