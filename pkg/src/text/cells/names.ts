// What a column's name says of it.
import { splitName, type TimeUnit, timeUnitOf } from "./units.js";
import { anyOf } from "./words.js";

const TIME_WORD = new RegExp(
  `^${anyOf(`\\w*time(?:stamp|[mun]?s|sec)? time\\w* \\w*zeit(?:stempel|punkt)? date datum stamp when epoch elapsed unix utc
    millis micros temps heure horodatage tiempo fecha hora tempo tijd tid aika czas время 时间 時間 時刻`)}$`,
  "i",
);
/** Names that are often time, and often something else: `T` and `Tout` may be temperatures. */
const SHORT_TIME = new RegExp(`^${anyOf("t ts tt tm tout tsim tspan clock x x_value x_axis dt")}$`, "i");
const COUNTER = new RegExp(
  `^${anyOf("[kni#] no\\.? nr\\.? idx index id row record samples? step scan unnamed:_0")}$`,
  "i",
);

/** A name as it is compared: letter case and spacing do not count. */
export function loosely(name: string): string {
  return name.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").trim();
}

function wordsOf(name: string): string[] {
  const spaced = name.slice(0, 100).replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " ");
  return spaced.match(/[\p{L}\d]+/gu) ?? [];
}

/** The unit of time in a name such as `Time (ms)`, `t_min` or `millis`. */
export function timeUnitIn(name: string): TimeUnit | undefined {
  const { unit } = splitName(name);
  return timeUnitOf(unit) ?? wordsOf(name).map(timeUnitOf).findLast(Boolean);
}

/**
 * What a name promises: `"time"` surely, `"maybe"` if the values bear it out, a `"count"` of rows, or that the
 * column is `"other"` than time. `"unknown"` promises nothing.
 */
export type Promised = "time" | "maybe" | "count" | "other" | "unknown";

export function promiseOf(name: string, unitBelow = ""): Promised {
  const { bare, unit: ownUnit } = splitName(name);
  const [words, unit] = [wordsOf(bare), ownUnit || unitBelow];
  if (words.some((word) => TIME_WORD.test(word))) return "time";
  if (COUNTER.test(bare) || /^(?:sample|index|step)[ _]/i.test(bare)) return "count";
  const short = SHORT_TIME.test(bare) || /^t[ _/]/i.test(bare);
  if (timeUnitOf(unit)) return short ? "time" : "maybe";
  if (/^[°º%]|^deg|^[CFKV]$/.test(unit)) return "other";
  return short || bare === "" || timeUnitOf(bare) ? "maybe" : "unknown";
}
