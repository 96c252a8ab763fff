#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { type Command, UsageError } from "./cli/command.js";
import { identifyCommand } from "./cli/identify.js";
import { runCommand } from "./cli/run.js";
import { serveCommand } from "./cli/serve.js";

const commands: ReadonlyMap<string, Command> = new Map([
  ["serve", serveCommand],
  ["run", runCommand],
  ["identify", identifyCommand],
]);

const HELP = `Robust data-driven predictive control.

Usage:
  geodpc serve [--port N]        open the page
  geodpc run <preset or file>    run an experiment
  geodpc identify <log>...       estimate a behavior from log files

geodpc <command> --help lists a command's options; geodpc --version gives the version.
Results go to stdout and messages to stderr. Exit status: 0 done, 1 bad input, 2 bad usage.
`;

function version(): string {
  return JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8")).version;
}

async function dispatch(command: Command, args: string[]): Promise<string> {
  const options = { ...command.flags, help: { type: "boolean", short: "h" } } as const;
  let parsed: ReturnType<typeof parseArgs>;
  try {
    parsed = parseArgs({ args, options, allowPositionals: true });
  } catch (error: unknown) {
    throw new UsageError((error as Error).message.replace(/\. To specify.*/s, ""));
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

// A reader such as `head` may stop early, which is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException): void => {
  if (error.code !== "EPIPE") throw error;
});

try {
  process.stdout.write(await main(process.argv.slice(2)));
} catch (error: unknown) {
  console.error(`geodpc: ${(error as Error).message}`);
  if (error instanceof UsageError) {
    const name = process.argv[2] ?? "";
    console.error(`See geodpc ${commands.has(name) ? `${name} ` : ""}--help.`);
  }
  process.exitCode = error instanceof UsageError ? 2 : 1;
}
