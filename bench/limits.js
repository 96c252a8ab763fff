// A step with active limits, beside DAQP on the very same QPs. Needs cc, and python3 with venv.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { exportC, init } from "geodpc";
import { compile, writeFiles } from "../tests/support/c.js";
import { problems } from "./limits/problems.js";
import { installPeers } from "./peers/install.js";
import { duration, figure, printMachine, printTable } from "./report.js";
import { ask, summary, timeNative } from "./speed/replay.js";

const harness = new URL("limits/harness.c", import.meta.url).pathname;
/** DAQP's moves and ours may differ by this share of the largest. */
const AGREEMENT = 1e-4;

/** Times the exported step and its QP alone, and gives the QP of each step. */
function timeExported({ behavior, options, lead, samples }) {
  const { files } = exportC(behavior, options, { name: "plant" });
  const rows = [[lead.u[0], lead.y[0]], ...samples.u.map((u, t) => [u, samples.y[t]])];
  const folder = writeFiles({
    ...files,
    // The harness sees each QP on its way into the solver.
    "watched.c": files["plant.c"].replace(
      /static int solve\(qp \*q, int softening\) \{/,
      "static void watch(const qp *q);\n$& watch(q);",
    ),
    "samples.h": `enum { STEPS = ${samples.u.length} };\nstatic const double samples[] = {${rows.flat(2).join(", ")}};\n`,
  });
  compile(folder, ["-O3", "-fno-math-errno", "-I.", harness, "-lm", "-o", "harness"]);
  const found = ask(join(folder, "harness"), [], {});
  rmSync(folder, { recursive: true });
  return found;
}

await init();
const python = installPeers("daqp==0.11.0", "numpy");
printMachine();
const results = problems().map((problem) => {
  const { steps, solves, qps, normals } = timeExported(problem);
  const counted = qps.flatMap(({ active }, t) => (active > 0 ? [t] : []));
  if (counted.length === 0) throw new Error(`no limit binds on ${problem.name}`);
  const daqp = ask(python, ["bench/limits/peer.py"], { qps, normals });
  if (!(daqp.disagreement < AGREEMENT))
    throw new Error(`DAQP differs by ${daqp.disagreement} on ${problem.name}`);
  const times = [daqp.steps, solves, steps, timeNative(problem, problem.options).steps];
  return {
    name: problem.name,
    count: counted.length,
    times: times.map((steps) => summary({ steps }, { counted })),
  };
});

const header = ["DAQP's solve", "our solve, in C", "whole step, in C", "whole step, in Rust"];
printTable(
  "Median (99th percentile), over the steps with an active limit",
  ["", "steps", ...header],
  results.map(({ name, count, times }) => [
    name,
    count,
    ...times.map(({ median, p99 }) => `${duration(median)} (${duration(p99)})`),
  ]),
);
const ratios = (column, kind) => results.map(({ times }) => times[column][kind] / times[0][kind]);
const geometric = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
printTable(
  "Over DAQP's solve: geometric mean (worst)",
  ["", ...header.slice(1)],
  ["median", "p99"].map((kind) => [
    kind,
    ...[1, 2, 3].map(
      (column) => `${figure(geometric(ratios(column, kind)))} (${figure(Math.max(...ratios(column, kind)))})`,
    ),
  ]),
);
