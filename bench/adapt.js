// The ways to adapt, on a plant that changes and on one that does not. docs/adapt.md gives the rules.
import { parseArgs } from "node:util";
import { Controller, identify, init, tune } from "geodpc";
import { generatedCases, givenCases } from "./process/cases.js";
import { costAfterChange, isStableSingleLoop, logAtGain, longHold } from "./process/changing.js";
import { duration, figure, median, printMachine, printTable } from "./report.js";

const USAGE = `node bench/adapt.js
  --seed N        generated cases in place of the given ones
  --cases REGEX   only the cases whose names match
  --ways LIST     of off, refit, great and gerost, with commas; default all
  --hold N        the steps of the long hold; default 200000
  --rows          a row for each case`;
const GAINS = [3, 1 / 3];

const [text, flag] = [{ type: "string" }, { type: "boolean" }];
const { values } = parseArgs({
  options: { seed: text, cases: text, ways: text, hold: text, rows: flag, help: flag },
});
if (values.help) {
  console.log(USAGE);
  process.exit();
}
const pattern = new RegExp(values.cases ?? ".");
const all = values.seed ? generatedCases(Number(values.seed), pattern) : givenCases();
const cases = all.filter((one) => pattern.test(one.name) && isStableSingleLoop(one));
const ways = (values.ways ?? "off,refit,great,gerost").split(",");
const holdSteps = Number(values.hold ?? 200_000);

function processorTime() {
  const { user, system } = process.cpuUsage();
  return user + system;
}

/** The controller, with the processor time of its steps added up in `times`. Reading the clock counts too. */
function timed(controller, times) {
  return {
    setReference: (reference) => controller.setReference(reference),
    reset: (...past) => controller.reset(...past),
    step(...sample) {
      const start = processorTime();
      const input = controller.step(...sample);
      const time = processorTime() - start;
      Object.assign(times, {
        sum: times.sum + time,
        steps: times.steps + 1,
        worst: Math.max(times.worst, time),
      });
      return input;
    },
  };
}

function tuned(log, options) {
  const behavior = identify(log);
  return [behavior, tune(behavior, options).options];
}

function measure(one) {
  const best = GAINS.map((gain) =>
    costAfterChange(one, new Controller(...tuned(logAtGain(one, gain), one.options)), { gain }),
  );
  const [behavior, onModel] = tuned(one.log, one.options);
  return ways.map((method) => {
    const adapt = method !== "off" && { method };
    // A tracker needs a finite window, and runs with its defaults there.
    const options = ["off", "refit"].includes(method) ? onModel : { ...one.options, terminal: 10 };
    const [changing, holding] = [0, 1].map(() => ({ sum: 0, steps: 0, worst: 0 }));
    const create = (times) => timed(new Controller(behavior, { ...options, adapt }), times);
    const ratios = GAINS.map((gain, k) => costAfterChange(one, create(changing), { gain }) / best[k]);
    const [held, fixed] = [create(holding), new Controller(behavior, options)].map((controller) =>
      longHold(one, controller, holdSteps),
    );
    const means = [changing, holding].map(({ sum, steps }) => sum / steps);
    const harm = [held.cost / fixed.cost, held.largest / fixed.largest];
    return { ratios, harm, means, worst: Math.max(changing.worst, holding.worst) };
  });
}

await init();
printMachine();
const results = cases.map(measure);
const HEAD = ["gain × 3", "gain ÷ 3", "last step", "largest error"];
const figures = ({ ratios, harm }) => [...ratios, ...harm];
if (values.rows) {
  const row = (name, result, k) => [name, ways[k], ...figures(result).map(figure)];
  const rows = results.flatMap((each, i) => each.map((result, k) => row(cases[i].name, result, k)));
  printTable("Cases", ["case", "way", ...HEAD], rows);
}
const summary = (list, show) => `${show(median(list))} (${show(Math.max(...list))})`;
printTable(
  `Median (worst) of ${cases.length} cases`,
  ["way", ...HEAD, "mean step, changing", "mean step, holding", "longest step"],
  ways.map((way, k) => {
    const column = (pick, show) =>
      summary(
        results.map((each) => pick(each[k])),
        show,
      );
    return [
      way,
      ...HEAD.map((_, i) => column((result) => figures(result)[i], figure)),
      ...[0, 1].map((i) => column(({ means }) => means[i], duration)),
      column(({ worst }) => worst, duration),
    ];
  }),
);
