const CLOCK =
  /(?:^|[T\s,_])(\d{1,2}):(\d{2})(?::(\d{2}))?([.,]\d+)?\s?([ap]m)?\s?(?:Z|UTC|([+-]\d{2}):?(\d{2})?)?$/i;
const DATE = /^(\d{1,4}|[a-z]{3,9})([-/. ])(\d{1,2}|[a-z]{3,9}),?\2(\d{1,4}),?$/i;
const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
export const DAY = 86_400;

function clockSeconds([, hours, minutes, seconds, fraction, half, zoneHours, zoneMinutes]: string[]): number {
  const rest = Number(fraction?.replace(",", ".") ?? 0);
  // A stopwatch writes minutes and seconds alone, as 02:15.4.
  if (fraction && !seconds) return Number(hours) * 60 + Number(minutes) + rest;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const zone = Number(zoneHours ?? 0) * 60 + Number(zoneMinutes ?? 0) * (zoneHours?.startsWith("-") ? -1 : 1);
  return (hour * 60 + Number(minutes) - zone) * 60 + Number(seconds ?? 0) + rest;
}

function dateSeconds(text: string, dayFirst: boolean): number {
  const [, first, , second, third] = DATE.exec(text) ?? [];
  if (!first || !second || !third) return Number.NaN;
  let [year, month, day] = [third, first, second];
  if (/^\d{4}$/.test(first)) [year, month, day] = [first, second, third];
  else if (/^\d/.test(first) && (dayFirst || /^\D/.test(second))) [month, day] = [second, first];
  const monthNumber = /^\d/.test(month) ? Number(month) : MONTHS.indexOf(month.slice(0, 3).toLowerCase()) + 1;
  if (monthNumber < 1 || monthNumber > 12 || Number(day) < 1 || Number(day) > 31) return Number.NaN;
  return Date.UTC(Number(year) + (year.length <= 2 ? 2000 : 0), monthNumber - 1, Number(day)) / 1000;
}

/** A date, a clock time or both in seconds, or NaN. The reader's own time zone plays no part. */
export function toSeconds(cell: string, dayFirst: boolean): number {
  if (cell === "" || cell.length > 50) return Number.NaN;
  const clock = CLOCK.exec(cell);
  const date = cell.slice(0, clock?.index).trim();
  return (date === "" ? 0 : dateSeconds(date, dayFirst)) + (clock ? clockSeconds(clock) : 0);
}

export function isStamp(cell: string): boolean {
  return !Number.isNaN(toSeconds(cell, true)) || !Number.isNaN(toSeconds(cell, false));
}
