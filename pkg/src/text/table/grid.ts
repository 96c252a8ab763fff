import type { Delimiter } from "../../types/text.js";
import { isMissing } from "../cells/words.js";
import { checkSize } from "../refusals.js";

export const MAX_LINES = 2_000_000;
export const MAX_CELLS = 10_000_000;
export const MAX_COLUMNS = 1000;
/** A quoted cell that spans lines is a short note. */
const MAX_NOTE = 2000;
const COMMENT = /^(?:#|%(?!$)|\/\/)[#%\s]*/;

export interface Row {
  /** The row's place in its grid. */
  index: number;
  /** The line that the row starts on, from 1. */
  line: number;
  /** Trimmed, and without the empty ones at the end. */
  cells: string[];
  /** The row began with a comment sign, which `cells` leaves out. */
  comment: boolean;
}

function occurrences(text: string, character: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++;
  return count;
}

export function checkLines(text: string): number {
  const lines = occurrences(text, "\n");
  checkSize("file", lines, MAX_LINES, "lines");
  return lines;
}

/** The first whole lines of a text: enough to see its layout. */
export function headOf(text: string): string {
  const lines = text.slice(0, 500_000).split("\n", 1001);
  const cut = lines.length > 1000 || (text.length > 500_000 && lines.length > 1);
  return (cut ? lines.slice(0, -1) : lines).join("\n");
}

function unquoted(written: string): string {
  const cell = written.trim();
  const mark = cell.at(-1);
  if (mark !== '"' && mark !== "'") return cell;
  // A spreadsheet keeps a number as text by writing ="0.5".
  const start = cell.startsWith("=") ? 1 : 0;
  if (cell[start] !== mark || cell.length < start + 2) return cell;
  return cell
    .slice(start + 1, -1)
    .replaceAll('""', '"')
    .trim();
}

/**
 * Where the quoted cell that starts at `start` closes, or `start` if it is not one. A quotation mark in a title,
 * or one that is never closed, is then plain text and swallows nothing.
 */
function skipQuoted(text: string, start: number, delimiter: string): number {
  let open = start;
  while (text[open] === " ") open++;
  if (text[open] !== '"') return start;
  let close = text.indexOf('"', open + 1);
  while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
  if (close < 0) return start;
  let next = close + 1;
  while (text[next] === " " && delimiter !== " ") next++;
  if (next < text.length && text[next] !== delimiter && text[next] !== "\n") return start;
  const [, ...more] = text.slice(open, Math.min(close, open + MAX_NOTE)).split("\n");
  if (more.length === 0) return close;
  const holdsData = more.some((line) => /^[-+.\d]/.test(line) && line.includes(delimiter));
  return holdsData || close > open + MAX_NOTE ? start : close;
}

/** Delimited text, with where each cell starts. A cell is cut out when asked for, so a long file takes little memory. */
export class Grid {
  readonly length: number;
  readonly #text: string;
  readonly #cellStarts: Uint32Array;
  readonly #firstCells: Uint32Array;
  readonly #lines: Uint32Array;

  constructor(
    source: string,
    readonly delimiter: Delimiter,
    firstLine = 1,
  ) {
    const text =
      delimiter === " " ? source.replace(/[^\S\n]{2,}|[^\S \n]/g, " ").replace(/^ | $/gm, "") : source;
    const lines = checkLines(text);
    const mostCells = lines + occurrences(text, delimiter);
    checkSize("file", mostCells, MAX_CELLS, "cells");
    this.#text = text;
    this.#cellStarts = new Uint32Array(mostCells + 2);
    this.#firstCells = new Uint32Array(lines + 2);
    this.#lines = new Uint32Array(lines + 2);
    this.length = this.#scan(firstLine);
  }

  #scan(firstLine: number): number {
    const [text, delimiter] = [this.#text, this.delimiter];
    const hasQuotes = text.includes('"');
    let [rows, cells, line] = [0, 0, firstLine];
    this.#lines[0] = line;
    for (let at = 0; at <= text.length; at++) {
      const closed = hasQuotes ? skipQuoted(text, at, delimiter) : at;
      for (; at < closed; at++) if (text[at] === "\n") line++;
      while (at < text.length && text[at] !== delimiter && text[at] !== "\n") at++;
      this.#cellStarts[++cells] = at + 1;
      if (text[at] === delimiter) continue;
      this.#firstCells[++rows] = cells;
      this.#lines[rows] = ++line;
    }
    return rows;
  }

  checkColumns(): void {
    for (let row = 0; row < this.length; row++) checkSize("file", this.width(row), MAX_COLUMNS, "columns");
  }

  /** The number of cells as written. */
  width(row: number): number {
    return (this.#firstCells[row + 1] ?? 0) - (this.#firstCells[row] ?? 0);
  }

  line(row: number): number {
    return this.#lines[row] ?? 0;
  }

  /** Trimmed and unquoted. Empty past the row's end. */
  cell(row: number, column: number): string {
    if (column >= this.width(row)) return "";
    const at = (this.#firstCells[row] ?? 0) + column;
    return unquoted(this.#text.slice(this.#cellStarts[at], (this.#cellStarts[at + 1] ?? 0) - 1));
  }

  row(index: number): Row {
    const cells = Array.from({ length: this.width(index) }, (_, column) => this.cell(index, column));
    const first = cells[0] ?? "";
    const loneSign = this.delimiter === " " && /^[#%]+$/.test(first);
    // A spreadsheet's #N/A and #DIV/0! are values gone missing, and a lone % is a unit.
    const isValue = isMissing(first) && cells.length > 1;
    const sign = loneSign ? first : isValue ? undefined : COMMENT.exec(first)?.[0];
    if (sign) cells[0] = unquoted(first.slice(sign.length));
    if (sign && this.delimiter === " " && cells[0] === "") cells.shift();
    if (first.startsWith("```")) cells.length = 0;
    while (cells.at(-1) === "") cells.pop();
    return { index, line: this.line(index), cells, comment: sign !== undefined };
  }

  /** The rows that hold something. For a head, not for a whole file. */
  rows(): Row[] {
    return Array.from({ length: this.length }, (_, index) => this.row(index)).filter(
      ({ cells }) => cells.length > 0,
    );
  }
}
