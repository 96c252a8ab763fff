import { DAY, dateSeconds, ORDERS } from "../cells/date.js";
import { splitStamp } from "../cells/stamp.js";

/** A clock with no date starts again after a day, after twelve hours, or after an hour if it shows no hours. */
const TURNS = [3600, DAY / 2, DAY];

/** Makes the times of a clock with no date run on where it starts again. */
function unwrap(times: Float64Array): void {
  const latest = times.reduce((most, time) => Math.max(most, time || 0), 0);
  const turn = TURNS.find((length) => latest < length * (length === DAY / 2 ? 13 / 12 : 1)) ?? DAY;
  let [previous, offset] = [Number.NaN, 0];
  times.forEach((time, row) => {
    if (Number.isNaN(time)) return;
    const step = time - previous;
    // Only a step of nearly a whole turn shows that a clock is shorter than a day. A stopwatch may have been reset.
    if (Math.abs(step) > 0.9 * turn && turn < DAY) offset -= Math.sign(step) * turn;
    else if (latest < 1.5 * DAY && (step <= -DAY / 2 || step > DAY / 2)) offset -= Math.sign(step) * DAY;
    previous = time;
    times[row] = time + offset;
  });
}

/** How far a reading of the dates jumps about. A wrong one leaves dates that do not exist, or leaps of a month. */
function roughness(days: readonly number[]): number {
  return days.reduce(
    (sum, day, i) => sum + (Number.isNaN(day) ? 400 * DAY : Math.abs(day - (days[i - 1] ?? day)) || 0),
    0,
  );
}

/** Each row's stamp in seconds, or NaN. */
export function stampTimes(length: number, text: (row: number) => string): Float64Array {
  const dates = new Map<string, number>();
  const dateOfRow = new Int32Array(length).fill(-1);
  const times = new Float64Array(length);
  for (let row = 0; row < length; row++) {
    const { date, clock } = splitStamp(text(row));
    times[row] = clock ?? (date === "" ? Number.NaN : 0);
    if (date === "") continue;
    if (!dates.has(date)) dates.set(date, dates.size);
    dateOfRow[row] = dates.get(date) ?? -1;
  }
  const written = [...dates.keys()];
  const leap = written.some((date) => /feb\w*\W+29\b|\b29\W+feb/i.test(date));
  const readings = ORDERS.map((order) => written.map((date) => dateSeconds(date, order, leap)));
  const days = readings.sort((a, b) => roughness(a) - roughness(b))[0] ?? [];
  // Counting from the first date keeps the digits of short steps.
  const origin = days.find(Number.isFinite);
  let day = 0;
  for (let row = 0; row < length; row++) {
    const date = days[dateOfRow[row] ?? -1];
    // A report may write the date only where it changes.
    if (date !== undefined && !Number.isNaN(date)) day = date - (origin ?? 0);
    times[row] = Number.isNaN(date) ? Number.NaN : (times[row] ?? 0) + day;
  }
  if (origin === undefined) unwrap(times);
  return times;
}
