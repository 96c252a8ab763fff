import { existsSync } from "node:fs";
import { type Experiment, init, type PresetName, presets, resultsToCsv, runExperiment } from "../node.js";
import { type Command, choice, UsageError, wholeNumber } from "./command.js";
import { parseObject, readInput } from "./input.js";
import { say, warn } from "./output.js";
import { withProgress } from "./progress.js";

async function loadExperiment(source: string): Promise<Experiment> {
  if (Object.hasOwn(presets, source)) return presets[source as PresetName];
  if (source === "-" || existsSync(source))
    return parseObject(await readInput(source), "an experiment", "experiment") as Experiment;
  throw new Error(
    `${JSON.stringify(source)} is neither a file nor a preset (${Object.keys(presets).join(", ")})`,
  );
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
    const result = withProgress("Running", (settings) => runExperiment(experiment, settings));
    if (result.fitted) say("The plant was a model fitted to the data: this is no proof for the real one.");
    warn(result.warnings);
    for (const run of result.runs) {
      warn(run.warnings.map((warning) => `${run.name}: ${warning}`));
      if (run.status === "diverged") say(`${run.name} diverged after ${run.u.length} steps.`);
    }
    return format === "csv" ? resultsToCsv(result, experiment.names) : `${JSON.stringify(result)}\n`;
  },
};
