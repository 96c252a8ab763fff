import Papa from "papaparse";
import type { Delimiter } from "../types/text.js";
import { isNumber } from "./number.js";
import { checkSize, unreadable } from "./refusals.js";
import { isStamp } from "./stamp.js";

/** In order of preference, where two split a file equally well. */
export const DELIMITERS: readonly Delimiter[] = [";", "\t", ",", "|", " "];

const MAX_LINES = 2_000_000;
export const MAX_CELLS = 10_000_000;
const MAX_COLUMNS = 1000;

export interface Row {
  /** The line that the row starts on, from 1. */
  line: number;
  /** Trimmed, and without the empty ones at the end. Never empty. */
  cells: string[];
  /** The number of cells as written. */
  written: number;
  /** The row began with a comment sign, which `cells` leaves out. */
  comment: boolean;
  /** A row of bare separators stood just above it. */
  afterBlank?: boolean;
}

export function isValue(cell: string): boolean {
  return isNumber(cell) || isStamp(cell);
}

/** The most frequent of some counts, and the larger of two as frequent. */
export function commonest(counts: readonly number[]): number {
  const tally = new Map<number, number>();
  for (const count of counts) tally.set(count, (tally.get(count) ?? 0) + 1);
  return [...tally].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

function occurrences(text: string, character: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++;
  return count;
}

/** The first whole lines of a text: enough to see its layout. */
export function headOf(text: string): string {
  const lines = text.slice(0, 500_000).split("\n", 1001);
  const cut = lines.length > 1000 || (text.length > 500_000 && lines.length > 1);
  return (cut ? lines.slice(0, -1) : lines).join("\n");
}

function tidy(cell: string): string {
  // The parser sees no quotes after a space, as in `"a", "b"`.
  return cell.trim().replace(/^"(.*)"$/, "$1");
}

function toRow(raw: readonly string[], line: number, delimiter: Delimiter): Row {
  const cells = raw.map(tidy);
  // A spreadsheet's #N/A and #DIV/0! are values gone missing, and a lone % is a unit.
  const sign = /^(?:#(?!N\/A|[A-Z/0]+[!?])|%(?!$)|\/\/)[#%\s]*/.exec(cells[0] ?? "");
  const loneSign = delimiter === " " && /^[#%]+$/.test(cells[0] ?? "");
  if (sign || loneSign) cells[0] = tidy(cells[0]?.slice(sign?.[0].length ?? 1) ?? "");
  if (delimiter === " " && cells[0] === "") cells.shift();
  while (cells.at(-1) === "") cells.pop();
  return { line, cells, written: raw.length, comment: sign !== null || loneSign };
}

/** The rows that hold something. `whole` is false for a head, which may end inside a quoted cell. */
export function splitRows(text: string, delimiter: Delimiter, whole: boolean): Row[] {
  const input = delimiter === " " ? text.replace(/[^\S\n]+/g, " ").replace(/^ | $/gm, "") : text;
  const lines = occurrences(input, "\n");
  checkSize("file", lines, MAX_LINES, "lines");
  checkSize("file", lines + occurrences(input, delimiter), MAX_CELLS, "cells");

  const rows: Row[] = [];
  let line = 1;
  let afterBlank = false;
  Papa.parse<string[]>(input, {
    delimiter,
    newline: "\n",
    step: ({ data, errors }): void => {
      if (whole && errors.length > 0) throw unreadable(`row ${line} has a quotation mark that is not closed`);
      if (whole) checkSize("file", data.length, MAX_COLUMNS, "columns");
      const row = toRow(data, line, delimiter);
      if (row.cells.length > 0 && !row.cells[0]?.startsWith("```"))
        rows.push(Object.assign(row, { afterBlank }));
      afterBlank = row.cells.length === 0 && !row.comment && data.length > 1;
      for (const cell of data) line += occurrences(cell, "\n");
      line++;
    },
  });
  return rows;
}

/** How many characters a delimiter leaves in numbers and times. */
function yieldOf(head: string, delimiter: Delimiter): number {
  const rows = splitRows(head, delimiter, false).filter(
    ({ cells, comment }) => !comment && cells.length > 1 && cells.some(isValue),
  );
  const width = commonest(rows.map((row) => row.written));
  // Tabs that only line columns up leave rows of many widths, and lose to spaces here.
  const even =
    delimiter === "\t" ? rows.filter((row) => row.written === width || !row.cells.includes("")) : rows;
  return even.flatMap((row) => row.cells.filter(isValue)).join("").length;
}

export function findDelimiter(head: string): Delimiter {
  const stated = /^"?sep=(.)"?\n/i.exec(head)?.[1];
  const known = DELIMITERS.find((delimiter) => delimiter === stated);
  if (known) return known;
  const yields = DELIMITERS.map((delimiter) => yieldOf(head, delimiter));
  return DELIMITERS[yields.indexOf(Math.max(...yields))] ?? ",";
}
