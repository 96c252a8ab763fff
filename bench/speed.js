// The time of a control step through the JavaScript API. `--quick` leaves out gradient-dense, which takes seconds a step.
import { setImmediate } from "node:timers/promises";
import { Controller, identify, init } from "geodpc";
import { duration, figure, median, printMachine, printTable } from "./report.js";
import { recordLoops, titleOf } from "./speed/cases.js";
import { summary, timed, timeNative, timeWasm } from "./speed/replay.js";

await init();
printMachine();

const paper = recordLoops("paper");
const tuned = recordLoops("tuned");
const exactStep = new Map();
const pair = ({ median, p99 }) => `${duration(median)} (${duration(p99)})`;

/** Yields between repeats, as an application does, so that finalisers free what the last one made. */
async function timeBuilding(build) {
  const times = [];
  while (times.length < 41) {
    times.push(timed(build));
    await setImmediate();
  }
  return duration(median(times));
}

const building = [];
for (const loop of paper) {
  const { recordings, past, horizon, order } = loop.behavior;
  const estimate = () => identify({ recordings, past, horizon, order, raw: true });
  building.push([
    titleOf(loop),
    await timeBuilding(estimate),
    await timeBuilding(() => new Controller(loop.behavior, loop.options)),
    await timeBuilding(() => new Controller(estimate(), loop.options)),
  ]);
}
printTable("From a recording to a controller", ["", "identify", "new Controller", "both"], building);

printTable(
  "The exact step: median (99th percentile)",
  ["", "weights", "steps timed", "wasm", "native", "floor", "wasm ÷ floor"],
  paper.flatMap((first, i) =>
    [first, tuned[i]].map((loop) => {
      // Without limits, an `spc` step is one product of a gain and the window.
      const floor = { ...loop.shared, method: "spc", limits: undefined };
      const [exact, linear] = timeWasm(
        [
          [loop, loop.options],
          [loop, floor],
        ],
        2,
      ).map((times) => summary(times, loop));
      const native = summary(timeNative(loop, loop.options), loop);
      exactStep.set(loop, exact.median);
      return [
        titleOf(loop),
        loop.weights,
        `${loop.counted.length} of ${loop.samples.u.length}`,
        pair(exact),
        pair(native),
        duration(linear.median),
        figure(exact.median / linear.median),
      ];
    }),
  ),
);

const free = paper.filter((loop) => !loop.limited);

/** Algorithm 1 starts afresh at each step, so one step can be timed without those before it. */
function timeAlgorithm(loop, method, repeats) {
  const controller = new Controller(loop.behavior, { ...loop.options, method });
  const { past } = loop.behavior;
  const middle = loop.samples.u.length >> 1;
  const [u, y] = [loop.samples.u, loop.samples.y].map((signal) => signal.slice(middle - past, middle + 1));
  const times = Array.from({ length: repeats }, () => {
    controller.reset(u.slice(0, -1), y.slice(0, -1));
    return timed(() => controller.step(u.at(-1), y.at(-1)));
  });
  return median(times);
}

if (!process.argv.includes("--quick")) {
  printTable(
    "Algorithm 1, at the middle step of the loop",
    ["", "gradient", "gradient-dense", "dense ÷ gradient", "dense ÷ exact", "dense ÷ exact with limits"],
    free.slice(0, 2).map((loop) => {
      const [quick, dense] = [timeAlgorithm(loop, "gradient", 101), timeAlgorithm(loop, "gradient-dense", 1)];
      const limited = paper[paper.indexOf(loop) + 1];
      const ratios = [quick, exactStep.get(loop), exactStep.get(limited)].map((time) => figure(dense / time));
      return [loop.name, duration(quick), duration(dense), ...ratios];
    }),
  );
}
