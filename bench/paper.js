// The tables of docs/paper.md. Usage: node bench/paper.js [--seeds 100] [table …]
import { parseArgs } from "node:util";
import { init } from "geodpc";
import { stop } from "../scripts/shell.js";
import { distance, gamma, rho, tracking } from "./paper/loops.js";
import { iterations, multiplier, tsrgda, violation } from "./paper/solvers.js";
import { printMachine } from "./report.js";

const tables = { tracking, rho, gamma, distance, violation, iterations, multiplier, tsrgda };

const { values, positionals } = parseArgs({
  options: { seeds: { type: "string", default: "100" } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !Object.hasOwn(tables, name));
if (unknown) stop(`${unknown} is not a table; expected ${Object.keys(tables).join(", ")}`);
if (!/^[1-9]\d*$/.test(values.seeds)) stop(`--seeds is ${values.seeds}; expected a whole number above 0`);
const seeds = Array.from({ length: Number(values.seeds) }, (_, i) => i + 1);

await init();
printMachine();
console.log(`Seeds 1 to ${seeds.length}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(tables)) tables[name](seeds);
