import { isNumber } from "./number.js";
import { isStamp } from "./stamp.js";
import { splitQuantity } from "./units.js";
import { isFault, isMissing, switchValue } from "./words.js";

/** What a column holds. A quantity is a number with its unit, and a switch is a word such as `ON`. */
export type Kind = "number" | "quantity" | "switch" | "stamp" | "text" | "empty";

export function kindOfCell(cell: string): Kind {
  if (isNumber(cell)) return "number";
  if (isMissing(cell) || isFault(cell)) return "empty";
  if (splitQuantity(cell)) return "quantity";
  if (isStamp(cell)) return "stamp";
  return Number.isNaN(switchValue(cell)) ? "text" : "switch";
}

/** A number, with or without a unit, or a time. */
export function isValue(cell: string): boolean {
  return /[\d０-９]/.test(cell) && kindOfCell(cell) !== "text" && !isMissing(cell);
}

export function isNumeric(kind: Kind | undefined): boolean {
  return kind === "number" || kind === "quantity" || kind === "switch";
}

/** The kind that most of the cells have. */
export function kindOfColumn(cells: readonly string[]): Kind {
  const kinds = cells.map(kindOfCell).filter((kind) => kind !== "empty");
  const count = (wanted: Kind): number => kinds.filter((kind) => kind === wanted).length;
  if (kinds.length === 0) return "empty";
  if (2 * kinds.filter(isNumeric).length < kinds.length)
    return 2 * count("stamp") >= kinds.length ? "stamp" : "text";
  if (count("quantity") > 0 && count("quantity") >= count("number")) return "quantity";
  const isBinary = cells.every((cell) => !isNumber(cell) || /^[01]$/.test(cell));
  return count("switch") > 0 && (isBinary || count("switch") >= count("number")) ? "switch" : "number";
}

/** Whether a cell is a value of its column's kind. */
export function suits(cell: string, kind: Kind): boolean {
  return kind === "stamp" ? isStamp(cell) : isNumber(cell) || kindOfCell(cell) === kind;
}
