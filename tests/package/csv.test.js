import assert from "node:assert/strict";
import { test } from "node:test";
import { readRecording, resultsToCsv, toCsv } from "geodpc";
import { assertRefused } from "../support/checks.js";

test("numbers keep every digit, and names keep their commas and quotes", () => {
  const names = ['flow, "in"', "level (µm)"];
  const rows = [[0.1 + 0.2, -1e-300], Float64Array.of(-5, 1e21)];
  const log = readRecording(toCsv(names, rows), { inputs: 0, outputs: 1 });
  assert.deepEqual([...log.names.u, ...log.names.y], names);
  assert.deepEqual(
    [log.u, log.y],
    [
      [[0.1 + 0.2], [-5]],
      [[-1e-300], [1e21]],
    ],
  );
});

test("text that a spreadsheet would run stays text, and negative numbers stay numbers", () => {
  for (const text of ["=1+1", "+1", "-1", "@SUM(A1)", "\tx", " =1", "=1\n+1"]) {
    assert.equal(toCsv([text, "b"], [[text, -1]]), `"'${text}",b\n"'${text}",-1\n`);
  }
});

test("text stays text where semicolons or tabs separate", () => {
  assert.equal(toCsv(["a;=1+1", "b;c"], [["x\t@y", "a;=1+1"]]), `"a;=1+1","b;c"\n"x\t@y","a;'=1+1"\n`);
});

test("results have a row for each step of each run", () => {
  const run = { name: "A", u: [[1], [2]], y: [[3], [4]], measured: [[5], [6]] };
  const result = {
    runs: [run, { ...run, name: "B", u: [[9]] }],
    reference: { u: [[0], [0]], y: [[7], [8]] },
  };
  assert.equal(
    resultsToCsv(result, { y: ["temp"] }),
    "run,step,u1,temp,measured temp,reference temp\nA,0,1,3,5,7\nA,1,2,4,6,8\nB,0,9,3,5,7\n",
  );
});

test("missing values are empty cells", () => {
  assert.equal(toCsv(["a", "b", "c", "d"], [[null, undefined, Number.NaN, true]]), "a,b,c,d\n,,,true\n");
});

test("a ragged row is refused", () => {
  assertRefused(() => toCsv(["a", "b"], [[1, 2], [3]]), "invalid-shape", /rows\[1\] has 1 cells; expected 2/);
});
