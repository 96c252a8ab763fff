// The words that stand where a number should.
import { MAX_LENGTH } from "./number.js";

/** A pattern for any one of some alternatives, which are given apart by spaces. `_` stands for a word break. */
export function anyOf(alternatives: string): string {
  return `(?:${alternatives.trim().replace(/\s+/g, "|").replaceAll("_", "[ _-]?")})`;
}

const MISSING = new RegExp(
  `^${anyOf(`-+ [—–?.] \\*+ ##+ [+-]?nan(?:\\(\\w+\\))? nat [+-]?inf(?:inity)? [+-]?∞ -?1\\.#\\w+ n\\/?a <na> null
    none <?missing>? #n\\/[ad] #nv #[\\p{L}/0¡¿]+[!?] err:\\d+`)}?$`,
  "iu",
);
/** How historians and instruments begin a report that they have no reading. */
const FAULT = new RegExp(
  `^(?:\\[-\\d+\\]|${anyOf(`bad i\\/o timeout timed_out error err fault fail(?:ed|ure)? invalid no_(?:data|good|sample|result)
    not_connect(?:ed)? comm_fail calc_(?:failed|off) shutdown intf_shut scan_off pt_created arc_off configure
    (?:over|under)_(?:range|load|flow) out_of_(?:range|serv(?:ice)?) ovf ovld offline`)}(?![a-z]))`,
  "i",
);
const ON = new RegExp(
  `^${anyOf("on true yes open(?:ed)? high running wahr ein vrai verdadero vero waar sant")}$`,
  "i",
);
const OFF = new RegExp(
  `^${anyOf("off false no closed? low stopped falsch aus faux falso onwaar falskt")}$`,
  "i",
);
const STATISTIC =
  anyOf(`(?:grand_|sub_)?totals? totale? totaal sum(?:me|ma|a|mary)? somme gesamt(?:ergebnis)? count anzahl
  average avg mean median mittel(?:wert)? durchschnitt moyenne promedio media min(?:imum)? max(?:imum)? m[íá][nx]imo
  std?_(?:dev|ev)? standard_deviation sd variance range rms peak(?:_to_peak)?`);
const SUMMARY = new RegExp(`^(?:(?:daily|hourly|overall|shift) )?${STATISTIC}(?![\\p{L}\\d_])`, "iu");

/** The ways that programs and spreadsheets say "no value". */
export function isMissing(cell: string): boolean {
  return cell.length < MAX_LENGTH && MISSING.test(cell);
}

/** Such as `Bad` or `I/O Timeout`. */
export function isFault(cell: string): boolean {
  return FAULT.test(cell);
}

/** 1 for `ON` or `TRUE`, 0 for their opposites, and NaN for anything else. */
export function switchValue(cell: string): number {
  if (ON.test(cell)) return 1;
  return OFF.test(cell) ? 0 : Number.NaN;
}

/** The label of a row that sums up other rows, such as `Total` or `Max:`. */
export function isSummaryLabel(cell: string): boolean {
  return SUMMARY.test(cell);
}
