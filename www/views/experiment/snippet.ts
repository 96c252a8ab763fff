import type { Experiment } from "geodpc";

const lineWidth = 88;
/** Data with more samples than this is read from the saved file instead. */
const mostInline = 100;

/** A value as JavaScript source, on one line where it fits. */
function source(value: unknown, indent: string): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  const isList = Array.isArray(value);
  const parts = Object.entries(value)
    .filter(([, item]): boolean => item !== undefined)
    .map(([key, item]): string => (isList ? "" : `${key}: `) + source(item, inner));
  const line = isList ? `[${parts.join(", ")}]` : `{ ${parts.join(", ")} }`;
  if (indent.length + line.length <= lineWidth && !line.includes("\n")) return line;
  const lines = parts.map((part: string): string => `${inner}${part},\n`).join("");
  return isList ? `[\n${lines}${indent}]` : `{\n${lines}${indent}}`;
}

/** A module that runs the experiment in Node and prints the page's scores. */
export function snippetOf(experiment: Experiment): string {
  const { title, description, ...settings } = experiment;
  const samples = (experiment.recordings ?? []).reduce((sum: number, { u }): number => sum + u.length, 0);
  const fromFile = samples > mostInline || Boolean(experiment.behavior);
  const imports = fromFile ? 'import { readFileSync } from "node:fs";\n' : "";
  const definition = fromFile
    ? '// Save the experiment beside this script: it holds your data.\nconst experiment = JSON.parse(readFileSync("experiment.json", "utf8"));'
    : `const experiment = ${source(settings, "")};`;
  return `${imports}import { init, runExperiment } from "geodpc";

${definition}

await init();
for (const { name, status, cost } of runExperiment(experiment).runs) console.log(name, status, cost);
`;
}
