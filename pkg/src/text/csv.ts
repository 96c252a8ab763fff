import Papa from "papaparse";
import { GeodpcError } from "../error.js";
import { describe } from "../settings.js";
import type { Cell } from "../types/text.js";
import { checkSize, isList } from "./refusals.js";
import { MAX_CELLS } from "./rows.js";

/** What a spreadsheet would run as a formula. */
const FORMULA = /^(?:\s*[=+\-@]|[\t\r])/;

function cellOf(cell: unknown, name: string): Cell {
  if (typeof cell === "number") return Number.isFinite(cell) ? cell : null;
  if (cell === null || cell === undefined || typeof cell === "string" || typeof cell === "boolean")
    return cell;
  throw new GeodpcError(
    "invalid-type",
    `${name} holds ${describe(cell)}; expected numbers and strings`,
    name,
  );
}

function listOf(value: unknown, name: string): ArrayLike<unknown> {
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
  const lineOf = (row: unknown, name: string): Cell[] => {
    const cells = listOf(row, name);
    if (cells.length === width) return Array.from(cells, (cell) => cellOf(cell, name));
    throw new GeodpcError(
      "invalid-shape",
      `${name} has ${cells.length} cells; expected ${width}, as in header`,
      name,
    );
  };
  const lines = [lineOf(header, "header"), ...Array.from(rows, (row, i) => lineOf(row, `rows[${i}]`))];
  return `${Papa.unparse(lines, { newline: "\n", escapeFormulae: FORMULA })}\n`;
}
