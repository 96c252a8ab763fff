// Takes apart what MATLAB, Octave or Python prints for a model, so that it can be pasted whole.
import { variablesOf } from "./formula.js";
import type { ModelText } from "./text.js";

type Parts = Partial<ModelText>;

const partNames: Readonly<Record<string, "A" | "B" | "C" | "D" | "numerator" | "denominator">> = {
  a: "A",
  b: "B",
  c: "C",
  d: "D",
  num: "numerator",
  numerator: "numerator",
  den: "denominator",
  denominator: "denominator",
};

const assignment = /(?:^|(?<=[;,]))[ \t]*(?:\w+\.)?([a-z_]\w*)[ \t]*=/gim;
const remark =
  /^[ \t]*(?:continuous|discrete|sampl|input |output |inputs |outputs |states |model prop|name:|<).*$/gim;
const number = String.raw`(\d*\.?\d+(?:e[-+]?\d+)?)`;
const isLabel = (word: string): boolean => /^[a-z_][\w()?]*$/i.test(word);

/** Without the console's prompts. A line that only asks for a value, such as `>> A`, goes with its prompt. */
function withoutPrompts(text: string): string {
  const prompt = String.raw`^[ \t]*(?:>>>?|octave:\d+>|In \[\d+\]:|Out\[\d+\]:)`;
  return text
    .replace(/\r\n?/g, "\n")
    .replace(new RegExp(String.raw`${prompt}[ \t]*(?:print\()?[a-z_][\w.]*\)?[ \t]*$`, "gim"), "")
    .replace(new RegExp(prompt, "gm"), "");
}

/** An `ss` display names its rows and columns, and breaks a wide matrix into blocks. */
function withoutLabels(text: string): string {
  const lines = text
    .split("\n")
    .flatMap((line): string[][] => (line.trim() ? [line.trim().split(/\s+/)] : []));
  if (lines.length < 2 || !lines[0]?.every(isLabel) || !lines.every(([first = ""]) => isLabel(first)))
    return text;
  const rows: string[][] = [];
  let row = 0;
  for (const words of lines) {
    if (words.every(isLabel)) row = 0;
    else rows[row] = [...(rows[row++] ?? []), ...words.slice(1)];
  }
  return rows.map((words: string[]): string => words.join(" ")).join("\n");
}

/** One box's value, without the prompt, the name and the labels that a console prints around it. */
export function bareValue(text: string): string {
  const value = withoutPrompts(text).replace(/^\s*[a-z_][\w.]*(?:\([sz]\))?[ \t]*=/i, "");
  return withoutLabels(value.trim()).replace(/[;,]$/, "");
}

/** What the lines of prose around a display say about time. */
function timing(text: string): Parts {
  const after = (label: string): string | undefined => new RegExp(label + number, "i").exec(text)?.[1];
  const period = after(String.raw`(?:sampl\w+ time:|\b(?:dt|ts) ?=) *`);
  const delay = after(String.raw`input delays? \(seconds\): *`);
  const samples = after(String.raw`input delays? \(sampling periods\): *`);
  const parts: Parts = {};
  if (Number(period) > 0) parts.sampleTime = period;
  if (/continuous-time/i.test(text)) parts.time = "continuous";
  else if (/discrete-time|^dt = (?!0$|None)/im.test(text)) parts.time = "discrete";
  if (delay) parts.delay = delay;
  if (samples) parts.delay = String(Number((Number(samples) * Number(period ?? 1)).toPrecision(12)));
  return parts;
}

/** A numerator over a line of dashes over a denominator, perhaps with a delay before the dashes. */
function drawnFraction(text: string): Parts | undefined {
  const lines = text.split("\n").map((line: string): string => line.trim());
  const bars = lines.flatMap((line, i): number[] => (line.endsWith("---") || line === "-" ? [i] : []));
  const [bar] = bars;
  // A table has dashes too, but no polynomial under them.
  if (bar === undefined || variablesOf(lines[bar + 1] ?? "").length === 0) return undefined;
  const factor = (i: number): string => (lines[i] ?? "").replace(/^\w+:/, "").replace(/-+$/, "").trim();
  const top = (i: number): string => (factor(i) ? `${factor(i)} (${lines[i - 1]})` : (lines[i - 1] ?? ""));
  // MATLAB prints input by input, and the boxes go output by output.
  const inputs = Math.max(1, text.match(/^\s*From input/gim)?.length ?? 1);
  const outputs = bars.length / inputs;
  const ordered = bars.map((_, k): number => bars[(k % inputs) * outputs + Math.floor(k / inputs)] ?? bar);
  return {
    form: "transfer-function",
    numerator: ordered.map(top).join("\n"),
    denominator: ordered.map((i: number): string => lines[i + 1] ?? "").join("\n"),
    inputs: inputs > 1 ? String(inputs) : "",
  };
}

/** tf(num, den), or tf(num, den, sampleTime). */
function calledFraction(text: string): Parts | undefined {
  const list = String.raw`\s*(\[[^\]]*\]|[-+.\de]+)\s*`;
  const [, numerator, denominator, period] =
    new RegExp(String.raw`\btf\(${list},${list}(?:,\s*${number}\s*)?\)`, "i").exec(text) ?? [];
  if (!numerator) return undefined;
  const time: Parts = Number(period) > 0 ? { time: "discrete", sampleTime: period } : { time: "continuous" };
  return { form: "transfer-function", numerator, denominator, inputs: "", ...time };
}

function assignedParts(text: string): Parts | undefined {
  const body = text.replace(remark, "");
  // numpy's `dtype=` stands inside a value.
  const found = [...body.matchAll(assignment)].filter(([, name]): boolean => name !== "dtype");
  const parts: Parts = {};
  found.forEach((match, i): void => {
    const key = partNames[match[1]?.toLowerCase() ?? ""];
    if (key) parts[key] = bareValue(body.slice(match.index + match[0].length, found[i + 1]?.index));
  });
  if (parts.A && parts.B && parts.C) return { D: "", ...parts, form: "state-space" };
  return parts.numerator && parts.denominator ? { ...parts, form: "transfer-function" } : undefined;
}

/** The boxes that a whole model fills. Gives `undefined` for a text that is one box's value. */
export function splitPrintout(pasted: string): Parts | undefined {
  const text = withoutPrompts(pasted);
  const parts = drawnFraction(text) ?? assignedParts(text) ?? calledFraction(text);
  return parts && { ...timing(text), ...parts };
}
