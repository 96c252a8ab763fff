// What each ingredient buys on the process benchmark. An argument is the seed of generated cases.
import { identify, init, tune } from "geodpc";
import { generatedCases, givenCases } from "./process/cases.js";
import { attempt, closeLoops, SUMMARY, summary } from "./process/score.js";
import { printMachine, printTable } from "./report.js";

await init();
printMachine();

/** R in place of the move weight, as multiples of it. The best is chosen on the very runs that score it. */
const INPUT_WEIGHTS = [0.01, 0.1, 1];

const variants = {
  "everything, tuned": ({ behavior, options, run }) => run(tune(behavior, options).options),
  "tuned with no ball (`rho: 0`)": ({ behavior, options, run }) =>
    run(tune(behavior, { ...options, rho: 0 }).options),
  "the defaults": ({ options, run }) => run(options),
  "the defaults with no ball": ({ options, run }) => run({ ...options, rho: 0 }),
  "the defaults with no load estimate (`offsetFree: false`)": ({ options, run }) =>
    run({ ...options, offsetFree: false }),
  "the defaults with the best `R` in place of the move weight"({ options: { moveWeight, ...rest }, run }) {
    const runs = INPUT_WEIGHTS.map((share) =>
      run({ ...rest, R: moveWeight.map((weight) => share * weight) }),
    );
    return { ratio: Math.min(...runs.map(({ ratio }) => ratio)) };
  },
  'the defaults with no fitted model (`estimator: "svd"`)': ({ log, options, run }) =>
    run(options, identify({ ...log, estimator: "svd" })),
};

const cases = process.argv[2] ? generatedCases(Number(process.argv[2])) : givenCases();
const ratios = cases.map((one) => {
  const behavior = identify(one.log);
  const run = (options, from = behavior) => closeLoops(one, from, options);
  const row = Object.values(variants).map(
    (variant) => attempt(() => variant({ ...one, behavior, run })).ratio,
  );
  console.error(`${one.name}: ${row.map((ratio) => ratio.toFixed(3)).join(" ")}`);
  return row;
});
printTable(
  "Cost ÷ the best PID's",
  ["", ...SUMMARY],
  Object.keys(variants).map((name, i) => [name, ...summary(ratios.map((row) => row[i]))]),
);
