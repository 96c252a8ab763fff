import { GeodpcError } from "../error.js";
import { describe } from "../settings.js";
import type { Cell } from "../types/text.js";
import { checkSize, isList } from "./refusals.js";
import { MAX_CELLS } from "./table/grid.js";

/** What a spreadsheet would run as a formula. */
const FORMULA = /^(?:\s*[=+\-@]|[\t\r])/;
/** A spreadsheet that splits at semicolons or tabs sees quotes only around a line's first cell. */
const INNER_FORMULA = /([;\t\r\n])(?=[ "]{0,50}[=+\-@])/g;
const NEEDS_QUOTES = /[,;\t\r\n"\ufeff]|^ | $/;

function textCell(text: string, isFirst: boolean): string {
  const inert = (FORMULA.test(text) ? "'" : "") + (isFirst ? text : text.replace(INNER_FORMULA, "$1'"));
  return inert !== text || NEEDS_QUOTES.test(text) ? `"${inert.replaceAll('"', '""')}"` : text;
}

function cellOf(cell: unknown, isFirst: boolean, name: string): string {
  if (typeof cell === "number") return Number.isFinite(cell) ? String(cell) : "";
  if (typeof cell === "string") return textCell(cell, isFirst);
  if (cell === null || cell === undefined || typeof cell === "boolean") return String(cell ?? "");
  throw new GeodpcError(
    "invalid-type",
    `${name} holds ${describe(cell)}; expected numbers and strings`,
    name,
  );
}

export function listOf(value: unknown, name: string): ArrayLike<unknown> {
  if (isList(value)) return value;
  throw new GeodpcError("invalid-type", `${name} is ${describe(value)}; expected an array`, name);
}

/**
 * Writes a header and rows as CSV, with every digit of each number. Text that a spreadsheet would take
 * for a formula gets an apostrophe before it. Usable before `init`.
 */
export function toCsv(header: readonly string[], rows: readonly ArrayLike<Cell>[]): string {
  const width = listOf(header, "header").length;
  if (width === 0)
    throw new GeodpcError("invalid-shape", "header is empty; expected a name for each column", "header");
  checkSize("rows", width * (listOf(rows, "rows").length + 1), MAX_CELLS, "cells");
  const lineOf = (row: unknown, name: string): string => {
    const cells = listOf(row, name);
    if (cells.length === width) return Array.from(cells, (cell, i) => cellOf(cell, i === 0, name)).join(",");
    throw new GeodpcError(
      "invalid-shape",
      `${name} has ${cells.length} cells; expected ${width}, as in header`,
      name,
    );
  };
  const lines = [lineOf(header, "header"), ...Array.from(rows, (row, i) => lineOf(row, `rows[${i}]`))];
  return `${lines.join("\n")}\n`;
}
