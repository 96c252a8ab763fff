// How identification's time and memory grow. Each size runs in a process of its own, so that peaks do not add up.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Controller, identify, init, presets } from "geodpc";
import { record, zeros } from "../tests/support/plants.js";
import { watchMemory } from "../tests/support/wasm-memory.js";
import { duration, figure, median, printMachine, printTable } from "./report.js";
import { ask, timed } from "./speed/replay.js";

const sizes = [
  ["four-tank", 1000, 10, 25],
  ["four-tank", 10_000, 10, 25],
  ["four-tank", 100_000, 10, 25],
  ["four-tank", 1_000_000, 10, 25],
  // The paper's size, ten times its data, and ten times its window with the data that this needs.
  ["double-integrator-0.1", 115, 10, 25],
  ["double-integrator-0.1", 1150, 10, 25],
  ["double-integrator-0.1", 1150, 100, 250],
  ["laplacian-0.1", 150, 10, 25],
  ["laplacian-0.1", 1500, 10, 25],
  ["laplacian-0.1", 2000, 100, 250],
];

async function measure([name, samples, past, horizon]) {
  const wasmMegabytes = watchMemory();
  await init();
  const { plant } = presets[name];
  const { u, y } = record(plant, samples, 0.1, 1);
  // The engine compiles wasm as it first runs, which is no part of the figures.
  for (let i = 0; i < 20; i++)
    new Controller(identify({ ...record(plant, 200, 0.1, i), past: 4, horizon: 8, order: plant.A.length }));
  const before = process.memoryUsage.rss();
  let behavior;
  let controller;
  const estimate = timed(() => {
    behavior = identify({ u, y, past, horizon, order: plant.A.length });
  });
  const memory = {
    wasm: wasmMegabytes(),
    process: (1024 * process.resourceUsage().maxRSS - before) / 2 ** 20,
  };
  const setup = timed(() => {
    controller = new Controller(behavior);
  });
  controller.reset(zeros(past, behavior.inputs), zeros(past, behavior.outputs));
  const steps = Array.from({ length: 20_000 }, (_, t) =>
    timed(() => controller.step(u[t % 100], y[t % 100])),
  );
  return { estimate, memory, setup, step: median(steps) };
}

if (process.argv[2] === "--one") {
  console.log(JSON.stringify(await measure(JSON.parse(readFileSync(0, "utf8")))));
} else {
  printMachine();
  printTable(
    "Scale",
    ["plant", "samples", "window", "identify", "wasm memory", "process grew by", "new Controller", "step"],
    sizes.map((size) => {
      const [name, samples, past, horizon] = size;
      const { estimate, memory, setup, step } = ask(
        process.execPath,
        [fileURLToPath(import.meta.url), "--one"],
        size,
      );
      const megabytes = [memory.wasm, memory.process].map((amount) => `${figure(amount)} MB`);
      return [
        name.replace("-0.1", ""),
        figure(samples),
        past + horizon,
        duration(estimate),
        ...megabytes,
        duration(setup),
        duration(step),
      ];
    }),
  );
}
