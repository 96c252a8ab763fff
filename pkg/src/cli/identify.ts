import {
  type Behavior,
  type Column,
  diagnose,
  identify,
  init,
  type Log,
  previewRecording,
  type ReadOptions,
  readRecording,
  toCsv,
} from "../node.js";
import { type Command, choice, type Flags, UsageError, wholeNumber } from "./command.js";
import { readInput } from "./input.js";

const DELIMITERS = { comma: ",", semicolon: ";", tab: "\t", bar: "|", space: " " } as const;

function columnOf(text: string): Column {
  return /^\s*\d+\s*$/.test(text) ? Number(text) : text.trim();
}

function formatOf(flags: Flags): Omit<ReadOptions, "inputs" | "outputs"> {
  const delimiter = choice(flags, "delimiter", Object.keys(DELIMITERS) as (keyof typeof DELIMITERS)[]);
  return {
    delimiter: delimiter && DELIMITERS[delimiter],
    decimal: choice(flags, "decimal", [".", ","]),
    time: typeof flags.time === "string" ? flags.time !== "none" && columnOf(flags.time) : undefined,
  };
}

/** The named columns, or the only two signals that a file has. */
function channelsOf(bytes: Uint8Array, flags: Flags, delimiter: ReadOptions["delimiter"]): ReadOptions {
  const { inputs, outputs } = flags;
  if (typeof inputs === "string" && typeof outputs === "string") {
    return { inputs: inputs.split(",").map(columnOf), outputs: outputs.split(",").map(columnOf) };
  }
  const { columns } = previewRecording(bytes, { delimiter });
  const [input, output, ...more] = columns.flatMap(({ kind }, i) => (kind === "number" ? [i] : []));
  const unasked = inputs === undefined && outputs === undefined;
  if (unasked && input !== undefined && output !== undefined && more.length === 0)
    return { inputs: input, outputs: output };
  const list = columns.map(({ name }, i) => `${i} ${JSON.stringify(name)}`).join(", ");
  throw new Error(`expected both --inputs and --outputs; the columns are ${list}`);
}

/** The basis, one row for each channel of each step. */
function basisCsv({ basis, origin, offset, scale }: Behavior, { u, y }: Log["names"]): string {
  const channels = [...u, ...y];
  const vectors = (basis[0] ?? []).map((_, i) => `basis ${i + 1}`);
  const rows = basis.map((row, i) => {
    const channel = i % channels.length;
    return [
      Math.floor(i / channels.length),
      channels[channel],
      offset[channel],
      scale[channel],
      origin[i],
      ...row,
    ];
  });
  return toCsv(["step", "channel", "offset", "scale", "origin", ...vectors], rows);
}

function report(behavior: Behavior, { u, y }: Log["names"]): void {
  const { samples, order, past, horizon, warnings } = behavior;
  console.error(
    `${u.join(", ")} -> ${y.join(", ")}: ${samples} samples, order ${order}, past ${past}, horizon ${horizon}.`,
  );
  const fits = diagnose(behavior).validation?.fit.map((fit) => `${(100 * fit).toFixed(1)}%`);
  if (fits) console.error(`One-step fit on held-out data: ${fits.join(", ")}.`);
  for (const warning of warnings) console.error(warning);
}

export const identifyCommand: Command = {
  help: `Usage: geodpc identify <log>... [--inputs COLUMNS --outputs COLUMNS] [options]

Estimates a behavior from delimited text and prints it. Several logs are several recordings of
one plant; - reads standard input. The fit and any warnings go to stderr.

  --inputs, --outputs COLUMNS    names, or numbers from 0, separated by commas;
                                 a log with just two signals needs neither
  --past, --horizon, --order N   default: chosen from the data
  --estimator svd|model          default: svd, unless a model forecasts much better
  --raw                          skip offset removal and scaling
  --format json|csv              default json; csv has the basis

Found from the file, unless given:
  --time COLUMN|none             the column whose jumps are gaps
  --delimiter ${Object.keys(DELIMITERS).join("|")}
  --decimal .|,
`,
  flags: {
    inputs: { type: "string" },
    outputs: { type: "string" },
    past: { type: "string" },
    horizon: { type: "string" },
    order: { type: "string" },
    estimator: { type: "string" },
    raw: { type: "boolean" },
    format: { type: "string" },
    time: { type: "string" },
    delimiter: { type: "string" },
    decimal: { type: "string" },
  },
  async run(paths, flags): Promise<string> {
    if (paths.length === 0) throw new UsageError("identify takes at least one log file");
    const format = choice(flags, "format", ["json", "csv"]);
    const textFormat = formatOf(flags);
    const settings = {
      past: wholeNumber(flags, "past"),
      horizon: wholeNumber(flags, "horizon"),
      order: wholeNumber(flags, "order"),
      estimator: choice(flags, "estimator", ["svd", "model"]),
      raw: flags.raw === true,
    };
    const logs: Log[] = [];
    for (const path of paths) {
      const log = await readInput(path, (bytes) =>
        readRecording(bytes, { ...channelsOf(bytes, flags, textFormat.delimiter), ...textFormat }),
      );
      for (const warning of log.warnings) console.error(`${path}: ${warning}`);
      logs.push(log);
    }
    await init();
    const behavior = identify({ recordings: logs.flatMap((log) => log.recordings), ...settings });
    const { names } = logs[0] as Log;
    report(behavior, names);
    return format === "csv" ? basisCsv(behavior, names) : `${JSON.stringify(behavior)}\n`;
  },
};
