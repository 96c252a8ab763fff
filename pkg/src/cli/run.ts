import { existsSync } from "node:fs";
import {
  type Experiment,
  type ExperimentResult,
  init,
  type PresetName,
  presets,
  runExperiment,
  toCsv,
} from "../node.js";
import { decode } from "../text/decode.js";
import { type Command, choice, UsageError, wholeNumber } from "./command.js";
import { readInput } from "./input.js";

function parseExperiment(bytes: Uint8Array): Experiment {
  const text = decode(bytes);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error: unknown) {
    throw new Error(`expected an experiment in JSON: ${(error as Error).message}`);
  }
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value as Experiment;
  throw new Error('expected an experiment: a JSON object with "version": 1');
}

async function loadExperiment(source: string): Promise<Experiment> {
  if (Object.hasOwn(presets, source)) return presets[source as PresetName];
  if (source === "-" || existsSync(source)) return readInput(source, parseExperiment);
  throw new Error(
    `${JSON.stringify(source)} is neither a file nor a preset (${Object.keys(presets).join(", ")})`,
  );
}

/** One row for each step of each run. */
function resultCsv({ names }: Experiment, { runs, reference, behavior }: ExperimentResult): string {
  const u = Array.from({ length: behavior.inputs }, (_, i) => names?.u?.[i] ?? `u${i + 1}`);
  const y = Array.from({ length: behavior.outputs }, (_, i) => names?.y?.[i] ?? `y${i + 1}`);
  const header = [
    "run",
    "step",
    ...u,
    ...y,
    ...["measured", "reference"].flatMap((kind) => y.map((name) => `${kind} ${name}`)),
  ];
  const rows = runs.flatMap((run) =>
    run.u.map((input, step) => [
      run.name,
      step,
      ...[input, run.y[step], run.measured[step], reference.y[step]].flat(),
    ]),
  );
  return toCsv(header, rows);
}

export const runCommand: Command = {
  help: `Usage: geodpc run <preset or file> [options]

Runs an experiment and prints its result. The file is an experiment in JSON, as the page saves
it; - reads standard input.

  --format json|csv    default json; csv has one row for each step of each run
  --seed N             in place of the experiment's own

Presets:
${Object.entries(presets)
  .map(([name, { title }]) => `  ${name.padEnd(24)}${title}\n`)
  .join("")}`,
  flags: { format: { type: "string" }, seed: { type: "string" } },
  async run([source, ...rest], flags): Promise<string> {
    if (source === undefined || rest.length > 0) throw new UsageError("run takes one preset or file");
    const format = choice(flags, "format", ["json", "csv"]);
    const seed = wholeNumber(flags, "seed");
    const experiment = { ...(await loadExperiment(source)), ...(seed !== undefined && { seed }) };
    await init();
    const result = runExperiment(experiment);
    if (result.fitted)
      console.error("The plant was a model fitted to the data: this is no proof for the real one.");
    for (const run of result.runs) {
      if (run.status === "diverged") console.error(`${run.name} diverged after ${run.u.length} steps.`);
    }
    return format === "csv" ? resultCsv(experiment, result) : `${JSON.stringify(result)}\n`;
  },
};
