// The exported C on the process benchmark: float against double, and its size on a Cortex-M4.
// Needs cc, arm-none-eabi-gcc with newlib, and qemu-system-arm. `--cases REGEX` picks cases.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Controller, exportC, identify, init } from "geodpc";
import { compile, strict, writeFiles } from "../tests/support/c.js";
import { closedLoopProgram } from "./export/loop.js";
import { givenCases } from "./process/cases.js";
import { caseCost } from "./process/loop.js";
import { figure, median, printTable } from "./report.js";

const ARM = ["-mcpu=cortex-m4", "-mthumb", "-mfpu=fpv4-sp-d16", "-mfloat-abi=hard", "-Os", "-fno-math-errno"];
const output = (folder, program, args) =>
  execFileSync(program, args, { cwd: folder, encoding: "utf8", timeout: 60_000 });

/** The deepest stack below a function, from the compiler's call graph. */
function stackOf(graph, name) {
  const node = graph.split("\n").find((line) => line.startsWith(`node: { title: "${name}"`));
  const callees = [...graph.matchAll(/sourcename: "([^"]+)" targetname: "([^"]+)"/g)].filter(
    ([, from]) => from === name,
  );
  return (
    Number(node?.match(/(\d+) bytes/)?.[1] ?? 0) +
    Math.max(0, ...callees.map(([, , to]) => stackOf(graph, to)))
  );
}

function sizes(folder) {
  compile(
    folder,
    [...ARM, ...strict, "-std=c99", "-fcallgraph-info=su", "-c", "plant.c", "state.c"],
    "arm-none-eabi-gcc",
  );
  const rows = output(folder, "arm-none-eabi-size", ["plant.o", "state.o"]).trim().split("\n").slice(1);
  const [[flash], [, , state]] = rows.map((row) => row.trim().split(/\s+/).map(Number));
  return { flash, ram: state + stackOf(readFileSync(join(folder, "plant.ci"), "utf8"), "plant_reset") };
}

function replayOnCortex(folder) {
  const start = new URL("export/start.c", import.meta.url).pathname;
  const link = ["--specs=rdimon.specs", "-Wl,--section-start=.vectors=0", "-lm", "-o", "replay.elf"];
  compile(folder, [...ARM, "plant.c", "plant_replay.c", start, ...link], "arm-none-eabi-gcc");
  return output(folder, "qemu-system-arm", [
    "-M",
    "mps2-an386",
    "-nographic",
    "-semihosting",
    "-kernel",
    "replay.elf",
  ]);
}

await init();
const pattern = new RegExp(parseArgs({ options: { cases: { type: "string", default: "." } } }).values.cases);
const results = givenCases()
  .filter(({ name }) => pattern.test(name))
  .map((each, index) => {
    const behavior = identify(each.log);
    const { options } = new Controller(behavior, {
      ...each.options,
      reference: { y: each.task.phases[0].y },
    });
    const { files, ...stated } = exportC(behavior, options, { name: "plant", precision: "float" });
    const folder = writeFiles({
      ...files,
      "loop.c": closedLoopProgram(each),
      "state.c": '#include "plant.h"\nplant_state state;\n',
    });
    compile(folder, ["plant.c", "loop.c", "-lm", "-o", "loop"]);
    const change =
      Number(output(folder, "./loop", [])) / caseCost(each, () => new Controller(behavior, options)) - 1;
    if (index === 0) console.log(`The replay under QEMU's Cortex-M4 ${replayOnCortex(folder).trim()}`);
    const measured = sizes(folder);
    rmSync(folder, { recursive: true });
    return { name: each.name, single: behavior.inputs === 1, change, stated, measured };
  });

const both = ({ measured, stated }, size) => `${figure(measured[size])} (${figure(stated[size])})`;
printTable(
  "In float: bytes as measured (and as reported)",
  ["case", "cost against the package", "flash", "RAM"],
  results.map((row) => [row.name, `${figure(100 * row.change)}%`, both(row, "flash"), both(row, "ram")]),
);
const singles = (size) => results.filter(({ single }) => single).map(({ measured }) => measured[size]);
console.log(
  `\nThe cost differs by ${figure(100 * Math.max(...results.map(({ change }) => Math.abs(change))))}% at most.`,
);
for (const size of ["flash", "ram"]) {
  console.log(
    `Single loops, ${size}: median ${median(singles(size))}, most ${Math.max(...singles(size))} bytes.`,
  );
}
