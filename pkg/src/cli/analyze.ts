import type { Command } from "./command.js";
import { DESIGN_FLAGS, DESIGN_HELP, design } from "./designed.js";

export const analyzeCommand: Command = {
  help: `Usage: geodpc analyze <controller, behavior or logs> [options]

Says whether a loop is safe to close: how much gain, phase and delay it can take before it goes unstable.
The whole analysis goes to stdout as JSON, and the margins in words to stderr. Given a behavior or logs,
it designs the controller first, as geodpc design does.

${DESIGN_HELP}`,
  flags: DESIGN_FLAGS,
  async run(paths, flags): Promise<string> {
    return `${JSON.stringify((await design("analyze", paths, flags)).analysis)}\n`;
  },
};
