// The paper's claims about closed loops.
import { runExperiment } from "geodpc";
import { figure, median, printTable } from "../report.js";
import {
  cases,
  cell,
  finalError,
  mean,
  noiselessCase,
  paperCase,
  range,
  references,
  share,
} from "./cases.js";

/** The paper plots the cart for 30 steps, which is too few to tell a slow approach from an offset. */
const settled = 100;

function score(plant, experiment) {
  const [run] = runExperiment(experiment).runs;
  if (run.status === "diverged")
    return { cost: Infinity, error: Infinity, final: Infinity, offset: Infinity };
  const offset = mean(run.y.slice(-8).flat()) - references[plant];
  return { cost: run.cost, error: run.error, final: finalError(run, references[plant]), offset };
}

/** The median, to the digits that a hundred seeds can support. */
const typical = (scores, key) => cell(Number(median(scores.map((one) => one[key])).toFixed(3)));

export function tracking(seeds) {
  const rows = cases.flatMap(({ plant, noise, title }) => {
    const noisy = (method, options) => (seed) => paperCase(plant, noise, seed, [method], options);
    const controllers = {
      "Algorithm 1": noisy("gradient"),
      // Centering changes nothing where the reference is zero.
      ...(references[plant] !== 0 && { "Algorithm 1, centered": noisy("gradient", { center: true }) }),
      Exact: noisy("exact"),
      "DD-MPC": noisy("ddmpc"),
      "DD-MPC, our defaults": (seed) => ({
        ...paperCase(plant, noise, seed, []),
        controllers: [{ method: "ddmpc" }],
      }),
      Nominal: noisy("nominal"),
      "Nominal, no noise": (seed) => noiselessCase(plant, seed, "nominal"),
    };
    const ddmpc = seeds.map((seed) => score(plant, controllers["DD-MPC"](seed)));
    return Object.entries(controllers).map(([name, experimentOf], i) => {
      const experiments = seeds.map(experimentOf);
      const plotted = experiments.map((experiment) => score(plant, experiment));
      const late = experiments.map((experiment, j) =>
        experiment.steps === settled ? plotted[j] : score(plant, { ...experiment, steps: settled }),
      );
      return [
        i === 0 ? title : "",
        name,
        range(plotted.map(({ cost }) => cost)),
        name === "DD-MPC" ? "" : share(plotted.map(({ error }, j) => error < ddmpc[j].error)),
        typical(late, "final"),
        typical(late, "offset"),
      ];
    });
  });
  printTable("Tracking", ["case", "controller", "cost", "closer than DD-MPC", "final error", "offset"], rows);
}

/** Where both robust solvers settle, for each of `settings`. */
function sweep(title, seeds, settings) {
  const rows = cases.flatMap(({ plant, noise, title }) => {
    const [gradient, exact] = ["gradient", "exact"].map((method) =>
      settings.map(([, options]) =>
        seeds.map((seed) =>
          score(plant, { ...paperCase(plant, noise, seed, [method], options), steps: settled }),
        ),
      ),
    );
    const row = (columns, key) => columns.map((scores) => typical(scores, key));
    return [
      [title, "Algorithm 1", ...row(gradient, "final")],
      ...(references[plant] === 0 ? [] : [["", "its offset", ...row(gradient, "offset")]]),
      ["", "Exact", ...row(exact, "final")],
    ];
  });
  printTable(title, ["case", "solver", ...settings.map(([name]) => name)], rows);
}

export function rho(seeds) {
  const setting = (degrees) => [`${degrees}°`, { rho: Math.sin((degrees * Math.PI) / 180) }];
  sweep("Final error over the radius", seeds, [0, 1, 2.5, 4, 5, 6.5, 10].map(setting));
}

export function gamma(seeds) {
  // The paper's step of 0.1 is too long above γ = 9. This one is half its bound, and 0.1 at γ = 4.
  const setting = (gamma) => [String(gamma), { gamma, stepSize: 0.5 / (1 + gamma) }];
  sweep("Final error over the past weight", seeds, [0.5, 1.2, 2, 4, 10].map(setting));
}

export function distance(seeds) {
  const rows = cases.map(({ plant, noise, title }) => {
    const { rho } = paperCase(plant, noise, 1, ["exact"]).controllers[0];
    const cells = ["svd", "model"].flatMap((estimator) => {
      const distances = seeds.map((seed) => {
        const experiment = paperCase(plant, noise, seed, []);
        return runExperiment({ ...experiment, identify: { ...experiment.identify, estimator } }).distance;
      });
      return [range(distances), share(distances.map((value) => value <= rho))];
    });
    return [title, figure(rho), ...cells];
  });
  const head = ["case", "ρ", "SVD estimate", "in the ball", "fitted model", "in the ball"];
  printTable("Distance to the true subspace", head, rows);
}
