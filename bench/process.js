// From a log alone, against a PID optimised on the true plant. docs/figures.md gives the rules.
import { parseArgs } from "node:util";
import { init } from "geodpc";
import { generatedCases, givenCases } from "./process/cases.js";
import { bestPid } from "./process/pid.js";
import { SUMMARY, score, summary } from "./process/score.js";
import { figure, median, printMachine, printTable } from "./report.js";

const USAGE = `node bench/process.js
  --seed N         generated cases in place of the given ones; may be repeated
  --cases REGEX    only the cases whose names match
  --only STAGE     "defaults" or "tuned"
  --method NAME    the method; default exact
  --identify JSON  more arguments for identify
  --options JSON   more options, which tune keeps
  --after JSON     options that replace tune's choices
  --rows           a row for each case
  --warnings       each case's warnings
  --check-pid      this benchmark's PID optimiser against the cases' baselines`;

const flags = (type, names) => Object.fromEntries(names.map((name) => [name, { type }]));
const { values } = parseArgs({
  options: {
    seed: { type: "string", multiple: true },
    ...flags("string", ["cases", "only", "method", "identify", "options", "after"]),
    ...flags("boolean", ["rows", "warnings", "check-pid", "help"]),
  },
});
if (values.help) {
  console.log(USAGE);
  process.exit();
}

const json = (text) => JSON.parse(text ?? "{}");
const pattern = new RegExp(values.cases ?? ".");
const cases =
  values.seed?.flatMap((seed) => generatedCases(Number(seed), pattern)) ??
  givenCases().filter(({ name }) => pattern.test(name));

function checkPid() {
  const ratios = cases.map((one) => bestPid(one).cost / one.baselines.pid);
  printTable(
    "The PID found here ÷ the baseline",
    ["least", ...SUMMARY],
    [[figure(Math.min(...ratios)), ...summary(ratios)]],
  );
  if (values.rows)
    printTable(
      "Cases",
      ["case", "ratio"],
      cases.map(({ name }, i) => [name, figure(ratios[i])]),
    );
}

function printCases(results, stages) {
  const chosen = ({ tuned }) =>
    JSON.stringify(
      { ...tuned?.options, Q: undefined, moveWeight: undefined, limits: undefined },
      (_, value) => (typeof value === "number" ? Number(value.toPrecision(2)) : value),
    );
  const rows = results.map((result) => {
    const { past, horizon, order } = result.identified.behavior ?? {};
    const ratios = stages.map((stage) => figure(result[stage].ratio));
    const seconds = [result.identified, result.tuned].map((stage) => figure(stage?.seconds ?? 0));
    return [
      result.name,
      ...ratios,
      `${past}, ${horizon}, ${order}`,
      ...seconds,
      warnings(result, stages).length,
      chosen(result),
    ];
  });
  printTable(
    "Cases",
    ["case", ...stages, "past, horizon, order", "identify, s", "tune, s", "warnings", "tuned options"],
    rows,
  );
}

const warnings = (result, stages) => [
  ...new Set(["identified", ...stages].flatMap((stage) => result[stage].warnings)),
];

function compare() {
  const stages = values.only ? [values.only] : ["defaults", "tuned"];
  const options = { ...(values.method && { method: values.method }), ...json(values.options) };
  const settings = { identifyWith: json(values.identify), options, after: json(values.after), stages };
  const results = cases.map((one) => ({ name: one.name, ...score(one, settings) }));
  if (values.rows) printCases(results, stages);
  if (values.warnings) {
    for (const result of results)
      for (const text of warnings(result, stages)) console.log(`${result.name}: ${text}`);
  }
  const rows = stages.map((stage) => [
    stage,
    ...summary(results.map((result) => result[stage].ratio)),
    results.filter((result) => warnings(result, [stage]).length > 0).length,
  ]);
  printTable("Cost ÷ the best PID's", ["", ...SUMMARY, "with a warning"], rows);
  const seconds = results.map(({ identified, tuned }) => identified.seconds + (tuned?.seconds ?? 0));
  const title = `Processor seconds to identify${stages.includes("tuned") ? " and tune" : ""}`;
  printTable(title, ["median", "worst"], [[median(seconds), Math.max(...seconds)].map(figure)]);
}

await init();
printMachine();
if (values["check-pid"]) checkPid();
else compare();
