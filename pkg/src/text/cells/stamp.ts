import { DAY, dateSeconds, ORDERS } from "./date.js";

/** Hours, minutes, seconds and their fraction. A fraction may follow a colon too. */
const CLOCK = /(?<![\d+])(\d{1,3}):(\d\d?)(?::(\d\d?))?(?:[.,:](\d+))?(?!\d)/;
/** After a whole date, a clock may have other separators or none: `20240305T230000`, `2024-03-05_23-00-00`. */
const LOOSE_CLOCK =
  /^(\d{8}|\d{1,4}[-/._]\d\d?[-/._]\d{1,4}(?=\D))[T _-]?(\d\d|\d(?=\.))[-._h]?(\d\d)(?:[-._m]?(\d\d))?(?:[.,_-]?(\d{1,9}))?(Z| ?[+-]\d{4}| [A-Z]+)?$/;
/** SAS and web servers put a colon between the year and the hour. */
const YEAR_COLON = /(?<=[a-z/-]\d{4}|\d[a-z]{3}\d\d):(?=\d\d:)/i;
const HALF_DAY = /^ ?(?:([ap])\.? ?m\b\.?)/i;
const ZONE =
  /^ ?(?:([A-Z]{1,5})\b)? ?(?:([+-])(\d\d?):?(\d\d)?)? ?(?:[[(][^[(]*[\])]|[A-Z]\w+\/\w+|[A-Z]{3,5}$)?/;
/** Days before a stopwatch's time, as pandas and .NET write them. */
const DAYS = /^(\d{1,4})(?: days?|\.)$/;
const MAX_LENGTH = 80;

/** Hours east of Greenwich, for zones that change their name in summer. In any other the offset cancels. */
const ZONE_HOURS: Readonly<Record<string, number>> = {
  ...{ BST: 1, WEST: 1, CET: 1, CEST: 2, MEZ: 1, MESZ: 2, EET: 2, EEST: 3, AEST: 10, AEDT: 11 },
  ...{ EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7, NZST: 12, NZDT: 13 },
};

/** A date, a clock time or both. The reader's own time zone plays no part. */
export interface Stamp {
  /** As written, or empty. */
  date: string;
  /** Seconds into that date, or undefined when there is no clock time. */
  clock: number | undefined;
}

function zoneSeconds([, name = "", sign, hours, minutes = "0"]: readonly string[]): number {
  if (!sign) return (ZONE_HOURS[name] ?? 0) * 3600;
  return (sign === "-" ? -60 : 60) * (Number(hours) * 60 + Number(minutes));
}

function clockSeconds([, hours, minutes, seconds, fraction]: readonly string[], half?: string): number {
  const rest = Number(`0.${fraction ?? 0}`);
  // A stopwatch writes minutes and seconds alone, as 02:15.4.
  if (fraction && !seconds) return Number(hours) * 60 + Number(minutes) + rest;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  return (hour * 60 + Number(minutes)) * 60 + Number(seconds ?? 0) + rest;
}

function withColons(cell: string): string {
  if (cell.includes(":")) return cell.replace(/^\[(.*)\]$/, "$1").replace(YEAR_COLON, " ");
  const [, date, hours, minutes, seconds = "00", fraction = "0", zone = ""] = LOOSE_CLOCK.exec(cell) ?? [];
  return date ? `${date} ${hours}:${minutes}:${seconds}.${fraction}${zone}` : cell;
}

/** Parts a cell into what may be a date and what is a clock time. */
export function splitStamp(cell: string): Stamp {
  const text = cell.length > MAX_LENGTH ? "" : withColons(cell).replace(/\s+/g, " ");
  const clock = CLOCK.exec(text);
  if (!clock) return { date: text, clock: undefined };
  let after = text.slice(clock.index + clock[0].length);
  const [halfText = "", half] = HALF_DAY.exec(after) ?? [];
  after = after.slice(halfText.length);
  const zone = ZONE.exec(after) ?? [""];
  const before = text.slice(0, clock.index).replace(/(?<=\d)T$|[ ,_@-]+$/, "");
  // The year, or the whole date, may follow the clock.
  const date = `${before} ${after.slice(zone[0].length).replace(/^,/, "").trim()}`.trim();
  const seconds = clockSeconds(clock, half) - zoneSeconds(zone);
  const days = DAYS.exec(date)?.[1];
  return days ? { date: "", clock: seconds + Number(days) * DAY } : { date, clock: seconds };
}

export function isStamp(cell: string): boolean {
  const { date, clock } = splitStamp(cell);
  if (date === "") return clock !== undefined;
  // Eight digits alone are a number until a clock time stands beside them.
  if (clock === undefined && /^\d+$/.test(date)) return false;
  return ORDERS.some((order) => !Number.isNaN(dateSeconds(date, order)));
}
