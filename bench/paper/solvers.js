// The paper's claims about Algorithm 1 as a solver.
import { robustLeastSquares, runExperiment, worstCase } from "geodpc";
import { importPage } from "../../scripts/import-page.js";
import { median, printTable } from "../report.js";
import { cases, cell, mean, paperCase, range, references, share } from "./cases.js";

const { multipliersOf, plansOf, shownStep } = await importPage("views/paper/iterations");
const { raceProblem, racers } = await importPage("views/paper/race");

export function iterations(seeds) {
  const gammas = [1.2, 4, 30];
  const rows = cases.map(({ plant, noise, title }) => [
    title,
    ...gammas.flatMap((gamma) => {
      const options = { gamma, stepSize: 0.5 / (1 + gamma) };
      const step = shownStep[plant];
      const plans = seeds.map(
        (seed) => plansOf(paperCase(plant, noise, seed, ["gradient"], options), step + 1)[step],
      );
      return [
        cell(median(plans.map((plan) => (plan ? plan.history.cost.length - 1 : Infinity)))),
        share(plans.map((plan) => plan?.status === "converged")),
      ];
    }),
  ]);
  printTable("Iterations", ["case", ...gammas.flatMap((gamma) => [`γ = ${gamma}`, "converged"])], rows);
}

export function violation(seeds) {
  const gammas = [4, 100];
  const rows = cases.map(({ plant, noise, title }) => {
    const problems = seeds.map((seed) => {
      const experiment = paperCase(plant, noise, seed, []);
      const { behavior, lead } = runExperiment(experiment);
      const past = lead.u.flatMap((u, t) => [...u, ...lead.y[t]]);
      const future = Array(behavior.horizon).fill([...experiment.reference.u, ...experiment.reference.y]);
      const { rho } = paperCase(plant, noise, seed, ["gradient"]).controllers[0];
      return {
        basis: behavior.basis,
        b: [...past, ...future.flat()],
        pastRows: past.length,
        rho,
        method: "gradient",
      };
    });
    const at = (gamma) =>
      range(problems.map((problem) => robustLeastSquares({ ...problem, gamma }).violation));
    return [title, ...gammas.map(at)];
  });
  printTable(
    "Violation of the past, at the first step",
    ["case", ...gammas.map((gamma) => `γ = ${gamma}`)],
    rows,
  );
}

export function multiplier(seeds) {
  const stretches = [
    [0, 10],
    [25, 50],
    [50, 75],
    [75, 100],
  ];
  const centered = cases
    .filter(({ plant }) => references[plant] !== 0)
    .map((one) => ({ ...one, title: `${one.title}, centered`, options: { center: true } }));
  const rows = [...cases, ...centered].map(({ plant, noise, title, options }) => {
    const loops = seeds.map((seed) =>
      multipliersOf(plansOf(paperCase(plant, noise, seed, ["gradient"], options), 100)),
    );
    return [
      title,
      ...stretches.map((stretch) => cell(median(loops.map((loop) => mean(loop.slice(...stretch)))))),
    ];
  });
  printTable(
    "Mean multiplier",
    ["case", ...stretches.map(([from, to]) => `steps ${from} to ${to - 1}`)],
    rows,
  );
}

export function tsrgda(seeds) {
  const problems = seeds.map(raceProblem);
  const entries = [
    ...[0.01, 0.1, 0.5, 1].map((stepSize) => [
      `Algorithm 1, α = ${stepSize}`,
      { ...racers.gradient, stepSize },
    ]),
    ["TSRGDA (reconstruction)", racers.tsrgda],
  ];
  const rows = entries.map(([name, options]) => {
    const runs = problems.map((problem) => {
      const { x, cost, status, iterations, history } = robustLeastSquares({ ...problem, ...options });
      const least = robustLeastSquares(problem).cost;
      return {
        converged: status === "converged",
        iterations,
        gradient: history.subspaceGradientNorm.at(-1),
        distance: history.distance.at(-1),
        reported: cost / least,
        worst: worstCase(problem, x).cost / least,
      };
    });
    const values = (key) => runs.map((run) => run[key]);
    const medians = ["gradient", "distance", "reported", "worst"].map((key) => cell(median(values(key))));
    return [name, share(values("converged")), range(values("iterations")), ...medians];
  });
  const head = [
    "method",
    "converged",
    "iterations",
    "subspace gradient",
    "distance",
    "reported cost",
    "worst case",
  ];
  printTable("Gr(37, 70), with costs as multiples of the least worst case", head, rows);
}
