// Each timer replays a recorded loop, and returns `setup` and `steps[round][t]` in microseconds.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { Controller } from "geodpc";
import { targetFolder } from "../../scripts/cargo.js";
import { root, run } from "../../scripts/shell.js";
import { median, quantile } from "../report.js";

export function timed(action) {
  const start = performance.now();
  action();
  return 1000 * (performance.now() - start);
}

function replay(controller, { lead, samples: { u, y } }) {
  const times = new Float64Array(u.length);
  controller.reset(lead.u, lead.y);
  for (let t = 0; t < u.length; t++) {
    const start = performance.now();
    controller.step(u[t], y[t]);
    times[t] = 1000 * (performance.now() - start);
  }
  return times;
}

/** What reading the clock costs, which is not small beside a step. */
function clockCost() {
  const times = new Float64Array(200_000);
  for (let i = 0; i < times.length; i++) {
    const start = performance.now();
    times[i] = 1000 * (performance.now() - start);
  }
  return median(times);
}

/** Times several `[loop, options]` in turns, so that a busy machine slows them alike. */
export function timeWasm(entries, seconds) {
  const controllers = entries.map(([loop, options]) => new Controller(loop.behavior, options));
  const rounds = entries.map(() => []);
  const end = performance.now() + 1000 * seconds;
  do {
    entries.forEach(([loop], i) => {
      rounds[i].push(replay(controllers[i], loop));
    });
  } while (performance.now() < end);
  const clock = clockCost();
  return entries.map(([loop, options], i) => ({
    setup: median(Array.from({ length: 9 }, () => timed(() => new Controller(loop.behavior, options)))),
    // The first quarter warms the compilers up.
    steps: rounds[i]
      .slice(Math.floor(rounds[i].length / 4))
      .map((times) => times.map((time) => time - clock)),
  }));
}

/** Sends a job as JSON to a program, which answers in JSON on its last line. */
export function ask(program, args, job, env = process.env) {
  const options = { cwd: root, env, input: JSON.stringify(job), encoding: "utf8", maxBuffer: 2 ** 28 };
  return JSON.parse(execFileSync(program, args, options).trim().split("\n").at(-1));
}

let native;

function buildNative() {
  run("cargo", ["build", "--quiet", "--release", "--example", "step_time"]);
  return join(targetFolder, "release", "examples", "step_time");
}

export function timeNative({ behavior, lead, samples }, options) {
  native ??= buildNative();
  return ask(native, [], { behavior, options, lead, samples });
}

/** The median and 99th percentile over the steps that a loop counts. */
export function summary({ setup, steps }, { counted }) {
  const times = steps.flatMap((round) => counted.map((t) => round[t]).filter((time) => time !== undefined));
  return { setup, median: median(times), p99: quantile(times, 0.99) };
}
