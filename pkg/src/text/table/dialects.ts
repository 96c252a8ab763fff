// Logs that are not delimited text as they stand. Each is rewritten line for line, so that row numbers hold.
import type { Delimiter } from "../../types/text.js";
import { isValue } from "../cells/kind.js";
import { isNumber } from "../cells/number.js";
import { checkSize } from "../refusals.js";
import { count } from "../tally.js";
import { findDelimiter } from "./delimiter.js";
import { checkLines, headOf, MAX_CELLS } from "./grid.js";

/** The time of arrival that a serial monitor puts before each line. */
const ARRIVAL = /^(?:(\d\d:\d\d:\d\d[.:]\d{3}) ?-?>|\[((?:[\d-]{10} )?\d\d:\d\d:\d\d[.:]\d{3})\]) ?/;
/** `power:1`, `Temp (C) = 20.5 C` or `"temp": 2`, up to the next separator or label. */
const LABELLED =
  /"?([\p{L}_][^:=,;|\t"{}]{0,40}?)"? ?[:=][ \t]{0,8}(?:"([^"]{0,80})"|([^\s,;|{}]{1,80}(?: (?:%|°?[CFKVAW]|m?s|rpm)(?=[\s,;|]|$)(?! ?[:=]))?))/gu;
const MAX_LABELLED_LINE = 5000;
const ARRIVAL_NAME = "received";

export interface Delimited {
  text: string;
  delimiter: Delimiter;
  /** 0 when a header was put above the file's first line. */
  firstLine: number;
}

function mapLines(text: string, rewrite: (line: string) => string): string {
  checkLines(text);
  return text.split("\n").map(rewrite).join("\n");
}

function splitArrival(line: string): [arrival: string, rest: string] {
  const [prefix = "", arrow, bracketed] = ARRIVAL.exec(line) ?? [];
  return [arrow ?? bracketed ?? "", line.slice(prefix.length)];
}

/** What stands before a line's first label, and the rest. The colons of a clock time mark no label. */
function splitLead(line: string): [lead: string, rest: string] {
  const stamp = /^.{0,40}?\d:\d\d:\d\d[^\s,;|]*/.exec(line)?.[0];
  const lead = stamp && isValue(stamp) ? stamp : (/^\s*[\d.]+(?=[\s,;|])/.exec(line)?.[0] ?? "");
  return [lead.trim(), line.slice(lead.length)];
}

/** A line's labelled values, if it holds nothing else but perhaps a time before them. */
function pairsOf(line: string): [name: string, value: string][] {
  if (line.length > MAX_LABELLED_LINE || /^\s*[#%]/.test(line)) return [];
  const [arrival, sent] = splitArrival(line);
  const [lead, rest] = splitLead(sent);
  const pairs = Array.from(rest.matchAll(LABELLED), ([, name = "", quoted, bare]): [string, string] => [
    name.trim(),
    quoted ?? bare ?? "",
  ]);
  if (!pairs.some(([, value]) => isValue(value)) || /[^\s,;|{}[\]>-]/.test(rest.replace(LABELLED, "")))
    return [];
  if (lead) pairs.unshift([isNumber(lead) ? "" : "time", lead]);
  return arrival ? [[ARRIVAL_NAME, arrival], ...pairs] : pairs;
}

/** One column for each label. Where each line has one label, a sample's lines gather on its last. */
function fromLabelled(text: string, names: readonly string[], onePerLine: boolean): Delimited {
  checkSize("file", checkLines(text) * names.length, MAX_CELLS, "cells");
  const values = new Map<string, string>();
  const rows = mapLines(text, (line) => {
    const pairs = pairsOf(line).filter(([name]) => names.includes(name));
    for (const [name, value] of pairs) values.set(name, value.replaceAll("\t", " "));
    if (pairs.length === 0) return onePerLine ? "" : splitArrival(line)[1].replaceAll("\t", " ");
    if (onePerLine && !values.has(names.at(-1) ?? "")) return "";
    const row = names.map((name) => values.get(name) ?? "").join("\t");
    values.clear();
    return row;
  });
  return { text: `${names.join("\t")}\n${rows}`, delimiter: "\t", firstLine: 0 };
}

/** The times of arrival become the first column. */
function fromSerialMonitor(text: string, stated: Delimiter | undefined): Delimited {
  const delimiter = stated ?? findDelimiter(mapLines(headOf(text), (line) => splitArrival(line)[1]));
  let started = false;
  const rewritten = mapLines(text, (line) => {
    const [arrival, rest] = splitArrival(line);
    const cells = rest.split(delimiter === " " ? /\s/ : delimiter);
    const isData = cells.length > 1 && 2 * count(cells, (cell) => isValue(cell.trim())) >= cells.length;
    started ||= isData;
    if (isData) return arrival + delimiter + rest;
    return started || cells.length < 2 ? rest : ARRIVAL_NAME + delimiter + rest;
  });
  return { text: rewritten, delimiter, firstLine: 1 };
}

/** A spreadsheet that took each line for one cell saves it in quotes. */
function isQuotedLine(line: string): boolean {
  return (
    /^".*[,;\t].*"$/.test(line.slice(0, 200) + line.slice(200).slice(-1)) &&
    !line.slice(1, -1).replaceAll('""', "").includes('"')
  );
}

/** Any log as delimited text. */
export function asDelimited(text: string, stated: Delimiter | undefined): Delimited {
  const lines = headOf(text)
    .split("\n")
    .filter((line) => /\d/.test(line));
  const isMost = (share: number): boolean => share > 0.6 * lines.length;
  const labelled = lines.map(pairsOf).filter((pairs) => pairs.length > 0);
  if (isMost(labelled.length)) {
    const labels = labelled.flatMap((pairs) => pairs.map(([name]) => name));
    const uses = new Map<string, number>();
    for (const name of labels) uses.set(name, (uses.get(name) ?? 0) + 1);
    // A label that stands once is a greeting, or the stump of a line that was cut.
    const names = [...uses.keys()].filter((name) => uses.get(name) !== 1 || labelled.length === 1);
    const single = count(labelled, (pairs) => count(pairs, ([name]) => name !== ARRIVAL_NAME) === 1);
    if (names.length > 1) return fromLabelled(text, names, isMost(single));
  }
  if (isMost(count(lines, (line) => ARRIVAL.test(line)))) return fromSerialMonitor(text, stated);
  const plain = isMost(count(lines, isQuotedLine))
    ? mapLines(text, (line) => (isQuotedLine(line) ? line.slice(1, -1).replaceAll('""', '"') : line))
    : text;
  return { text: plain, delimiter: stated ?? findDelimiter(headOf(plain)), firstLine: 1 };
}
