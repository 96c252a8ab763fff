import type { Delimiter } from "../../types/text.js";
import { isValue } from "../cells/kind.js";
import { commonest, count } from "../tally.js";
import { Grid, type Row } from "./grid.js";

/** In order of preference, where two split a file equally well. */
export const DELIMITERS: readonly Delimiter[] = [";", "\t", ",", "|", " "];

/** The rows with values that a delimiter gives. */
function valueRows(head: string, delimiter: Delimiter): Row[] {
  const grid = new Grid(head, delimiter);
  const rows = grid
    .rows()
    .filter(({ cells, comment }) => !comment && cells.length > 1 && cells.some(isValue));
  if (delimiter !== "\t") return rows;
  // Tabs that only line columns up leave rows of many widths, and lose to spaces here.
  const width = commonest(rows.map(({ index }) => grid.width(index)));
  return rows.filter(({ index, cells }) => grid.width(index) === width || !cells.includes(""));
}

function digitsIn(rows: readonly Row[]): number {
  return rows
    .flatMap(({ cells }) => cells.filter(isValue))
    .join("")
    .replace(/\D/g, "").length;
}

/** The delimiter that leaves the most digits in numbers and times. */
export function findDelimiter(head: string): Delimiter {
  const stated = /^"?sep=(.)"?\n/i.exec(head)?.[1];
  const known = DELIMITERS.find((delimiter) => delimiter === stated);
  if (known) return known;
  const splits = DELIMITERS.map((delimiter) =>
    head.includes(delimiter) || delimiter === " " ? valueRows(head, delimiter) : [],
  );
  const scores = splits.map(digitsIn);
  // Blanks cut a stamp of unknown form into pieces that score well, but they leave the true delimiter in a cell.
  const byBlanks = splits.at(-1) ?? [];
  const leftInCells = DELIMITERS.some((delimiter, i) => {
    const holdsIt = (cell: string): boolean => cell.includes(delimiter) && !isValue(cell);
    return scores[i] && 2 * count(byBlanks, ({ cells }) => cells.some(holdsIt)) > byBlanks.length;
  });
  if (leftInCells) scores.pop();
  return DELIMITERS[scores.indexOf(Math.max(...scores))] ?? ",";
}
