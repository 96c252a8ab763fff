// Landau's flexible transmission, the benchmark of the papers on γ-DDPC and TPC. An argument is the number of seeds.
import { init } from "geodpc";
import { landauCosts } from "./landau/score.js";
import { figure, median, printMachine, printTable } from "./report.js";

await init();
printMachine();

const contenders = [
  { name: "`mpc`, on the true model", method: "mpc" },
  { name: "`exact`, defaults" },
  ...["exact", "tpc", "gamma-ddpc", "deepc"].map((method) => ({
    name: `\`${method}\`, tuned`,
    method,
    tune: true,
  })),
];
const seeds = Array.from({ length: Number(process.argv[2] ?? 40) }, (_, i) => i + 1);
const costs = seeds.map((seed) => landauCosts(seed, contenders));

printTable(
  `Mean cost a step, over ${seeds.length} seeds`,
  ["controller", "median", "worst"],
  contenders.map(({ name }, i) => {
    const own = costs.map((row) => row[i]);
    return [name, figure(median(own)), figure(Math.max(...own))];
  }),
);
