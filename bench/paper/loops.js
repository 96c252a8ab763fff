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

function score(plant, experiment) {
  const [run] = runExperiment(experiment).runs;
  const finished = run.status === "completed";
  return {
    cost: finished ? run.cost : Infinity,
    error: finished ? run.error : Infinity,
    final: finalError(run, references[plant]),
    offset: finished ? mean(run.y.slice(-8).flat()) - references[plant] : Infinity,
  };
}

const column = (scores, key) => scores.map((one) => one[key]);

export function tracking(seeds) {
  const rows = cases.flatMap(({ plant, noise, title }) => {
    const noisy = (method, options) =>
      seeds.map((seed) => score(plant, paperCase(plant, noise, seed, [method], options)));
    const ddmpc = noisy("ddmpc");
    const controllers = {
      "Algorithm 1": noisy("gradient"),
      // Centering changes nothing where the reference is zero.
      ...(references[plant] !== 0 && { "Algorithm 1, centered": noisy("gradient", { center: true }) }),
      Exact: noisy("exact"),
      "DD-MPC": ddmpc,
      "DD-MPC, equal weights": noisy("ddmpc", { Q: 1, R: 1 }),
      Nominal: noisy("nominal"),
      "Nominal, no noise": seeds.map((seed) => score(plant, noiselessCase(plant, seed, "nominal"))),
    };
    return Object.entries(controllers).map(([name, scores], i) => {
      return [
        i === 0 ? title : "",
        name,
        range(column(scores, "cost")),
        cell(median(column(scores, "final"))),
        cell(Number(median(column(scores, "offset")).toFixed(3))),
        scores === ddmpc ? "" : share(scores.map(({ error }, j) => error < ddmpc[j].error)),
      ];
    });
  });
  const head = ["case", "controller", "cost", "final error", "offset", "tracks closer than DD-MPC"];
  printTable("Tracking", head, rows);
}

/** The median final error of both robust solvers, for each of `settings`. */
function sweep(title, seeds, settings) {
  const rows = cases.flatMap(({ plant, noise, title }) =>
    Object.entries({ gradient: "Algorithm 1", exact: "Exact" }).map(([method, name], i) => [
      i === 0 ? title : "",
      name,
      ...settings.map(([, options]) => {
        const scores = seeds.map((seed) => score(plant, paperCase(plant, noise, seed, [method], options)));
        return cell(Number(median(column(scores, "final")).toPrecision(2)));
      }),
    ]),
  );
  printTable(title, ["case", "solver", ...settings.map(([name]) => name)], rows);
}

export function rho(seeds) {
  const setting = (degrees) => [`${degrees}°`, { rho: Math.sin((degrees * Math.PI) / 180) }];
  sweep("Final error over the radius", seeds, [0, 1, 2.5, 4, 5, 6.5, 10, 15].map(setting));
}

export function gamma(seeds) {
  // The paper's step of 0.1 is too long above γ = 9. This one is half its bound, and 0.1 at γ = 4.
  const setting = (gamma) => [String(gamma), { gamma, stepSize: 0.5 / (1 + gamma) }];
  sweep("Final error over the past weight", seeds, [0, 0.5, 1.2, 4, 10, 30].map(setting));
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
