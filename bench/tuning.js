// `tune` against DeePC grid-tuned on the true plant. Costs are divided by that DeePC's.
// An argument is the first random plant's seed.
import { identify, init, runExperiment, tune } from "geodpc";
import { figure, median, printMachine, printTable } from "./report.js";
import { plants } from "./tuning/plants.js";

await init();
printMachine();

const NOISE_SEEDS = [1, 2, 3];
const LONG_RUN = 2000;

/** Centred, like the tuned controller. The best of these is chosen on the very runs that score it. */
const grid = [0.01, 0.1, 0.3, 1, 3, 10, 30, 100, 1000].flatMap((lambdaG) =>
  [1, 3, 10, 30, 100, 1e3, 1e4].flatMap((lambdaY) =>
    [0, 10].map((terminal) => ({ method: "deepc", lambdaG, lambdaY, terminal, center: true })),
  ),
);

/** The mean cost on the true plant, infinite if a loop diverges. */
function cost(experiment, behavior, controller) {
  const runs = NOISE_SEEDS.map(
    (seed) => runExperiment({ ...experiment, behavior, seed, controllers: [controller] }).runs[0],
  );
  return runs.reduce((sum, run) => sum + (run.status === "diverged" ? Infinity : run.cost / runs.length), 0);
}

function tuned({ Q, R, reference }, behavior, method, offsetFree) {
  return { ...tune(behavior, { method, Q, R, reference, offsetFree }).options, reference: undefined };
}

const rows = plants(Number(process.argv[2] ?? 1), 30).map(({ name, experiment }) => {
  const { behavior } = runExperiment({ ...experiment, controllers: [] });
  const { recordings, past, horizon, raw } = behavior;
  const direct = raw ? behavior : identify({ recordings, past, horizon, estimator: "svd" });
  const start = performance.now();
  const ours = tuned(experiment, behavior, "exact");
  const seconds = (performance.now() - start) / 1000;
  const best = grid
    .map((options) => [cost(experiment, behavior, options), options])
    .reduce((a, b) => (b[0] < a[0] ? b : a));
  const costs = [
    cost(experiment, behavior, ours),
    cost(experiment, behavior, tuned(experiment, behavior, "exact", false)),
    cost(experiment, direct, tuned(experiment, direct, "exact")),
    ...[{}, tuned(experiment, behavior, "deepc"), { method: "spc" }, { method: "mpc" }].map((options) =>
      cost(experiment, behavior, options),
    ),
  ];
  const lasts = [ours, best[1], { method: "mpc" }].map(
    (options) => cost({ ...experiment, steps: LONG_RUN }, behavior, options) < Infinity,
  );
  return { name, ratios: costs.map((value) => value / best[0]), seconds, lasts };
});

const across = (name, reduce) => [
  name,
  ...rows[0].ratios.map((_, i) => reduce(rows.map(({ ratios }) => ratios[i])).toFixed(2)),
];
printTable(
  "Cost over 100 steps ÷ that of DeePC grid-tuned on the true plant",
  [
    "plant",
    "`exact`, tuned",
    "with no load estimate",
    "by SVD",
    "`exact`, defaults",
    "`deepc`, tuned",
    "`spc`",
    "`mpc`",
  ],
  [
    across("**median**", median),
    across("**worst**", (ratios) => Math.max(...ratios)),
    ...rows.map(({ name, ratios }) => [name, ...ratios.map((ratio) => ratio.toFixed(2))]),
  ],
);
printTable(
  `Plants on which a loop of ${LONG_RUN} steps diverges`,
  ["`exact`, tuned", "grid-tuned DeePC", "`mpc`"],
  [[0, 1, 2].map((i) => rows.flatMap(({ name, lasts }) => (lasts[i] ? [] : [name])).join("; ") || "none")],
);
printTable(
  "Time to tune `exact`",
  ["plant", "seconds"],
  rows.slice(-2).map(({ name, seconds }) => [name, figure(seconds)]),
);
