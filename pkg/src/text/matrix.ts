import { GeodpcError } from "../error.js";
import { describe } from "../settings.js";
import type { Rows } from "../types/data.js";
import { toNumber } from "./cells/number.js";
import { checkSize, quote, unreadable } from "./refusals.js";

const MAX_CHARACTERS = 1_000_000;

/** What surrounds a matrix in a program or a console, in the order that it is peeled off. */
const WRAPPING: readonly RegExp[] = [
  // A command at the prompt, when its answer follows.
  /^(?:K?>>+|In ?\[\d+\]:|julia>|octave:\d+>|-->)(?:[^\n]*\n(?=(?:[a-z_][\w.]* ?=|Out ?\[))|[^\n=[]*[a-z][^\n=[]*\n)/i,
  /^(?:K?>+|Out ?\[\d+\]:)/,
  /\n(?:K?>>+)$/,
  /^[a-z_][\w.]* ?=/i,
  /^\d+ ?[×x] ?\d+(?: [a-z][^\n]*)?\n/i,
  /^Diagonal Matrix\n/,
  /;$/,
];
const NUMPY = /^(?:np\.|numpy\.)?(?:array|matrix) ?\((.*?)(?:, ?\n? ?dtype ?= ?[\w.'"]+)?\)$/s;
/** MATLAB prints a common factor above the entries, and a wide matrix in blocks of columns. */
const FACTOR = /^([\d.]+e[+-]\d+) ?\*/i;
const BLOCK = /^ ?Columns? \d+(?: (?:through|and|to) \d+)?:? ?$/m;

function entry(token: string, where: string, name: string): number {
  const parts = token.split("/").map((part) => (/['’]/.test(part) ? Number.NaN : toNumber(part, ".")));
  const value = parts.length > 2 ? Number.NaN : (parts[0] as number) / (parts[1] ?? 1);
  if (Number.isFinite(value)) return value;
  const expected = token === "..." ? "every entry: print the matrix in full" : "a finite number";
  throw unreadable(`${name} has ${quote(token)} in ${where}; expected ${expected}`, name);
}

/** Rounded, so that 1.0e-03 times 0.7 is 0.0007 as printed. */
function scaled(value: number, factor: string, name: string): number {
  return entry((value * Number(factor)).toPrecision(15), "its entries times their common factor", name);
}

function readRow(text: string, row: number, name: string): number[] {
  if (/\d,\d/.test(text) && /\d [-+\d]/.test(text)) {
    throw unreadable(
      `${name} has both commas and spaces between the digits of row ${row}; expected decimal points`,
      name,
    );
  }
  const tokens = text
    .replace(/,$/, "")
    .trim()
    .split(/\s*,\s*|\s+/);
  return tokens.map((token, i) => entry(token, `row ${row}, column ${i + 1}`, name));
}

/** Inner brackets hold a row each, however its lines wrap. Without them, `;` and line ends part the rows. */
function rowTexts(text: string, name: string): string[] {
  const inner = /^\[(.*)\]$/s.exec(text)?.[1]?.trim() ?? text;
  if (!/[[\]]/.test(inner)) return inner.split(/[;\n]/);
  const pieces = inner.split(/\[([^[\]]*)\]/);
  const stray = pieces.find((piece, i) => i % 2 === 0 && /[^\s,;]/.test(piece));
  if (stray === undefined) return pieces.filter((_, i) => i % 2 === 1);
  throw unreadable(
    `${name} has ${quote(stray.trim())} outside its rows; expected [1 2; 3 4] or [[1, 2], [3, 4]]`,
    name,
  );
}

function readBlock(text: string, name: string): Rows {
  const texts = rowTexts(text.trim(), name).map((row) => row.trim());
  const rows = texts.filter((row) => row !== "").map((row, i) => readRow(row, i + 1, name));
  const width = rows[0]?.length;
  const ragged = rows.findIndex((row) => row.length !== width);
  if (ragged < 0) return rows;
  const message = `${name} has ${rows[ragged]?.length} entries in row ${ragged + 1}; expected ${width}, as in row 1`;
  throw new GeodpcError("invalid-shape", message, name);
}

function sideBySide(blocks: readonly Rows[], name: string): Rows {
  const [first] = blocks;
  if (!first) throw unreadable(`${name} is empty; expected a matrix such as [1 2; 3 4]`, name);
  if (blocks.some((block) => block.length !== first.length)) {
    throw new GeodpcError("invalid-shape", `${name} has blocks of columns of different heights`, name);
  }
  return first.map((_, i) => blocks.flatMap((block) => block[i] ?? []));
}

/**
 * Reads a matrix as MATLAB, numpy or JSON writes it, or as rows of numbers. A flat list is one row.
 * Messages call it `name`. Usable before `init`.
 */
export function readMatrix(text: string, name = "matrix"): Rows {
  if (typeof name !== "string") {
    throw new GeodpcError("invalid-type", `name is ${describe(name)}; expected a string`, "name");
  }
  if (typeof text !== "string") {
    throw new GeodpcError("invalid-type", `${name} is ${describe(text)}; expected a string`, name);
  }
  checkSize(name, text.length, MAX_CHARACTERS, "characters");

  // Single spaces and line ends keep every later pattern linear in time.
  let body = text
    .replace(/[%#][^\r\n]*/g, "")
    .replace(/\s+/g, (space) => (/[\r\n]/.test(space) ? "\n" : " "))
    .replace(/\.\.\.\n(?!\[)/g, " ")
    .trim();
  for (const pattern of WRAPPING) body = body.replace(pattern, "").trim();
  const transposed = /[\])](\.?'|\.T)$/.exec(body)?.[1] ?? "";
  body = body.slice(0, body.length - transposed.length);
  // In Python, unlike MATLAB, a line end is only a space.
  body = NUMPY.exec(body)?.[1]?.replace(/\s+/g, " ").trim() ?? body;
  const [scaling = "", factor = "1"] = FACTOR.exec(body) ?? [];

  const blocks = body
    .slice(scaling.length)
    .split(BLOCK)
    .map((block) => readBlock(block, name));
  const rows = sideBySide(
    blocks.filter((block) => block.length > 0),
    name,
  ).map((row) => row.map((value) => (scaling ? scaled(value, factor, name) : value)));
  return transposed ? (rows[0] ?? []).map((_, j) => rows.map((row) => row[j] as number)) : rows;
}
