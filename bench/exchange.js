// How far `exact` is from the least worst case in tuned closed loops on the paper's cart, and whether it matters.
import { init, presets, robustLeastSquares, runExperiment, worstCase } from "geodpc";
import { figure, median, printMachine, printTable } from "./report.js";

await init();
printMachine();

const SEEDS = [1, 2, 3];
const ROUNDS = 25;
const STEPS = 30;
const TOLERANCE = 1e-2;

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);

/** The controller's min-max problem for a window of samples. The presets are raw, and have Q = R = 1. */
function problemOf({ basis, past, horizon, inputs }, { rho, gamma, terminal, center }, target, window) {
  const origin = target.map((value) => (center ? value : 0));
  const ending = terminal > 0 ? Math.min(past, Math.floor(horizon / 2)) : 0;
  const weightAt = (t, i) => {
    if (t < past) return 1 + (gamma[i < inputs ? "u" : "y"] ?? gamma);
    return t < past + horizon - ending ? 1 : terminal;
  };
  const samples = [...window, ...Array(horizon).fill(target)];
  const b = samples.flatMap((sample) => sample.map((value, i) => value - origin[i]));
  const weight = samples.flatMap((sample, t) => sample.map((_, i) => weightAt(t, i)));
  return { problem: { basis, b, weight, rho, tolerance: TOLERANCE, maxIterations: ROUNDS }, origin };
}

/** A controller that hands each window's problem to `plan`, and applies the first input of what it returns. */
function planning(behavior, options, target, plan) {
  let window;
  const decide = () => {
    const { problem, origin } = problemOf(behavior, options, target, window);
    const trajectory = plan(problem).slice(behavior.past * target.length);
    return origin.slice(0, behavior.inputs).map((level, i) => level + trajectory[i]);
  };
  return {
    reset(u, y) {
      window = u.map((row, t) => [...row, ...y[t]]);
      return decide();
    },
    step(u, y) {
      window = [...window.slice(1), [...u, ...y]];
      return decide();
    },
  };
}

function measure(name, seed) {
  const experiment = { ...presets[name], seed, steps: STEPS };
  const { behavior, runs } = runExperiment({ ...experiment, controllers: [{ tune: true }] });
  const target = [...experiment.reference.u, ...experiment.reference.y];
  const columns = behavior.basis[0].map((_, j) => behavior.basis.map((row) => row[j]));
  const excesses = [];
  const byExact = (problem) => robustLeastSquares(problem).trajectory;
  // Several subspaces tie at the least worst case, so its plan is x projected on the estimate.
  const projecting = (solve) => (problem) => {
    const exact = robustLeastSquares(problem);
    if (exact.status === "optimal") return exact.trajectory;
    const x = solve(problem, exact.x);
    const shares = columns.map((column) => dot(column, x));
    return behavior.basis.map((row) => dot(row, shares));
  };
  function byExchange(problem, exact) {
    const { x, cost } = robustLeastSquares({ ...problem, method: "exchange" });
    excesses.push(worstCase(problem, exact).cost / cost - 1);
    return x;
  }
  const plans = [byExact, projecting((_, exact) => exact), projecting(byExchange)];
  const controllers = plans.map((plan) => planning(behavior, runs[0].options, target, plan));
  const [rebuilt, ...others] = runExperiment({ ...experiment, controllers }).runs;
  if (Math.abs(rebuilt.cost / runs[0].cost - 1) > TOLERANCE)
    throw new Error(`${name}: not the controller's problem`);
  return { excesses, ratios: others.map(({ cost }) => cost / runs[0].cost) };
}

const percent = (share) => `${(100 * share).toFixed(1)}%`;
const rows = ["double-integrator-0.1", "double-integrator-0.2"].map((name) => {
  const measured = SEEDS.map((seed) => measure(name, seed));
  const excesses = measured.flatMap((one) => one.excesses);
  return [
    presets[name].title,
    percent(excesses.length / (SEEDS.length * STEPS)),
    excesses.length > 0 ? [median(excesses), Math.max(...excesses)].map(percent).join(", ") : "",
    ...[0, 1].map((i) => figure(median(measured.map(({ ratios }) => ratios[i])))),
  ];
});
printTable(
  `Tuned loops of ${STEPS} steps, over ${SEEDS.length} seeds`,
  [
    "plant",
    'steps `"bounded"`',
    "excess there: median, worst",
    "cost with P̂x of `exact`",
    "cost with P̂x of `exchange`",
  ],
  rows,
);
