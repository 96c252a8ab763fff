#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { analyzeCommand } from "./cli/analyze.js";
import { type Command, UsageError } from "./cli/command.js";
import { controlCommand } from "./cli/control.js";
import { designCommand } from "./cli/design.js";
import { exportCommand } from "./cli/export.js";
import { identifyCommand } from "./cli/identify.js";
import { print, say } from "./cli/output.js";
import { runCommand } from "./cli/run.js";
import { serveCommand } from "./cli/serve.js";

const commands: ReadonlyMap<string, Command> = new Map([
  ["serve", serveCommand],
  ["run", runCommand],
  ["identify", identifyCommand],
  ["design", designCommand],
  ["analyze", analyzeCommand],
  ["control", controlCommand],
  ["export", exportCommand],
]);

const HELP = `Robust data-driven predictive control.

Usage:
  geodpc serve [--port N]        open the page
  geodpc run <preset or file>    run an experiment
  geodpc identify <log>...       learn a plant's behavior from log files
  geodpc design <log>...         go from log files to a tuned controller
  geodpc analyze <controller>    give its margins
  geodpc control <controller>    run it over standard input and output
  geodpc export <controller>     write it as C

geodpc <command> --help lists a command's options; geodpc --version gives the version.
Results go to stdout and messages to stderr. Exit status: 0 done, 1 bad input, 2 bad usage.
`;

function version(): string {
  return JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8")).version;
}

/** The parser would take the -1 of `--u-min -1` for a flag. */
function withNegativeValues(args: readonly string[]): string[] {
  const joined: string[] = [];
  for (const arg of args) {
    const isValue = /^-(?:\.?\d|inf)/.test(arg) && /^--[^=]+$/.test(joined.at(-1) ?? "");
    joined.push(isValue ? `${joined.pop()}=${arg}` : arg);
  }
  return joined;
}

async function dispatch(command: Command, args: string[]): Promise<string> {
  const options = { ...command.flags, help: { type: "boolean", short: "h" } } as const;
  let parsed: ReturnType<typeof parseArgs>;
  try {
    parsed = parseArgs({ args: withNegativeValues(args), options, allowPositionals: true });
  } catch (error: unknown) {
    throw new UsageError((error as Error).message.replace(/(?:\. To specify|\n).*/s, ""));
  }
  return parsed.values.help ? command.help : command.run(parsed.positionals, parsed.values);
}

async function main([name, ...args]: string[]): Promise<string> {
  if (name === "--help" || name === "-h" || name === "help") return HELP;
  if (name === "--version") return `${version()}\n`;
  const command = commands.get(name ?? "");
  if (command) return dispatch(command, args);
  const came = name === undefined ? "no command given" : `${JSON.stringify(name)} is not a command`;
  throw new UsageError(`${came}; expected ${[...commands.keys()].join(", ")}`);
}

// A failed write to stdout is handled where it is made, and one to stderr leaves nowhere to report it.
for (const stream of [process.stdout, process.stderr]) stream.on("error", (): void => undefined);

try {
  await print(await main(process.argv.slice(2)));
} catch (error: unknown) {
  say(`geodpc: ${(error as Error).message}`);
  if (error instanceof UsageError) {
    const name = process.argv[2] ?? "";
    say(`See geodpc ${commands.has(name) ? `${name} ` : ""}--help.`);
  }
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
