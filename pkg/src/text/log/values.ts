import { isNumber, type Mark, toNumber } from "../cells/number.js";
import { splitQuantity } from "../cells/units.js";
import { isFault, isMissing, switchValue } from "../cells/words.js";
import { quote, unreadable } from "../refusals.js";
import { labelOf, markOf, type Table } from "../table/table.js";
import { indices, tabulate } from "../tally.js";
import { isBadQuality } from "./quality.js";

export interface Reading {
  decimal: Mark | undefined;
  /** Among numbers, `OFF` is 0 for an actuator, and no reading from a sensor. */
  isInput?: boolean;
  /** For drawing: what cannot be read is missing, and is not refused. */
  lenient?: boolean;
}

function digitsOf(table: Table, row: number, column: number): string {
  const cell = table.cell(row, column);
  return table.kinds[column] === "quantity" ? (splitQuantity(cell)?.number ?? cell) : cell;
}

/** For a file that proves no mark: all its marks, if any, stand before exactly three digits. */
function likelyMark(table: Table, column: number, lenient: boolean): Mark {
  const at = (row: number): string => digitsOf(table, row, column);
  const marked = indices(table.length, (row) => /[.,]/.test(at(row)) && isNumber(at(row)));
  const [first] = marked;
  if (first === undefined) return ".";
  const cell = at(first);
  const mark = cell.includes(".") ? "." : ",";
  const bare = indices(table.length, (row) => /^[-+]?\d+$/.test(at(row)));
  const usual = mark === "." && table.delimiter !== ";";
  // A program that writes 762 with no point would not write 1.220 with a zero at its end.
  const odd =
    bare.some((row) => Math.abs(Number(at(row))) >= 100) ||
    (bare.length > 0 && marked.some((row) => at(row).endsWith("0")));
  if (usual && !(odd && (table.delimiter !== "," || marked.some((row) => at(row).endsWith("0")))))
    return mark;
  const where = `row ${table.line(first, column)}, ${labelOf(table, column)}`;
  if (!usual && !lenient && (bare.length > 0 || table.delimiter === ",")) {
    const readings = `${toNumber(cell, mark)} or ${toNumber(cell, mark === "." ? "," : ".")}`;
    throw unreadable(`${where}: ${quote(cell)} can be ${readings}; set decimal to "." or ","`, "decimal");
  }
  table.warnings.push(
    `Read ${quote(cell)} (${where}) as ${toNumber(cell, mark)}; if its mark groups thousands, set decimal.`,
  );
  return mark;
}

function faultOf(cell: string, mark: Mark, unit: string | undefined): string {
  if (cell.startsWith('"')) return "its quotation mark is not closed";
  if (unit !== undefined && splitQuantity(cell)) return `expected a number in ${unit}, as in the rows above`;
  return isNumber(cell)
    ? `expected a number with "${mark}" as its decimal mark`
    : "expected a number, or an empty cell for a gap";
}

/** A column's numbers, with NaN where one is missing. Anything else is refused. */
export function readValues(
  table: Table,
  column: number,
  { decimal, isInput, lenient = false }: Reading,
): Float64Array {
  const mark = decimal ?? markOf(table, column) ?? likelyMark(table, column, lenient);
  const kind = table.kinds[column];
  const isBad = isBadQuality(table, column);
  let unit: string | undefined;

  const fromWords = (cell: string, row: number): number => {
    const quantity = splitQuantity(cell);
    unit ??= quantity?.unit;
    const value = quantity && quantity.unit === unit ? toNumber(quantity.number, mark) : Number.NaN;
    if (Number.isFinite(value)) return value;
    const state = switchValue(cell);
    if (kind === "switch" ? state >= 0 : isInput && state === 0) return state;
    // Each historian has words of its own for a reading that it does not have.
    const isWord = kind !== "text" && Number.isNaN(state) && !/[\d"]/.test(cell);
    if (lenient || isWord || isMissing(cell) || isFault(cell)) return Number.NaN;
    throw unreadable(
      `row ${table.line(row, column)}, ${labelOf(table, column)} is ${quote(cell)}; ${faultOf(cell, mark, unit)}`,
    );
  };
  return tabulate(table.length, (row) => {
    const cell = table.cell(row, column);
    if (cell === "" || isBad(row)) return Number.NaN;
    const value = toNumber(cell, mark);
    if (Number.isNaN(value)) return fromWords(cell, row);
    return Number.isFinite(value) ? value : Number.NaN;
  });
}
