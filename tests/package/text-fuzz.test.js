import assert from "node:assert/strict";
import { test } from "node:test";
import { previewRecording, readMatrix, readRecording } from "geodpc";
import { survives } from "../support/checks.js";
import { seeded } from "../support/random.js";

const PIECES = [
  ...",;\t |\"\n\r#%.-+e[]()'/:=*0 19\0\ufeffé",
  "NaN",
  "...",
  "1e999",
  "sep=;\n",
  "12:00",
  "```",
];

function damaged(text, random) {
  let result = text;
  for (let edits = 1 + random.below(4); edits > 0; edits--) {
    const at = random.below(result.length);
    const piece = random.pick([
      "",
      random.pick(PIECES),
      result.slice(random.below(result.length)).slice(0, 12),
    ]);
    result = result.slice(0, at) + piece + result.slice(at + random.below(3));
  }
  return result;
}

/** Both outcomes must be common, or the damage tests nothing. */
function fuzz(seed, originals, read) {
  const random = seeded(seed);
  const cases = Array.from({ length: 4000 }, () => damaged(random.pick(originals), random));
  const accepted = cases.filter((text) => survives(() => read(text), text)).length;
  assert.ok(accepted > 200 && accepted < 3800, `${accepted} accepted`);
}

const logs = [
  "time,u,y\n0,1.5,2\n1,-2,3e2\n2,0,4\n3,1,5\n",
  'Title\n"when";"u";"y"\ns;%;°C\n01.02.2024 10:00;1,5;2\n01.02.2024 10:01;2,5;\n01.02.2024 10:02;3;4\n',
  "# t u y\n  0  1.0  2.0\n  1  3.0  4.0\n  2  5.0  6.0\n",
];

test("damaged logs give whole samples or a refusal", () => {
  fuzz(1, logs, (text) => {
    survives(() => previewRecording(text), text);
    const log = readRecording(text, { inputs: 1, outputs: 2 });
    for (const { u, y } of log.recordings) assert.ok(u.length > 0 && u.length === y.length);
    return log;
  });
});

test("damaged matrices give a rectangle or a refusal", () => {
  const matrices = [
    "A = [1 -2; 3/4 5e1]';",
    "array([[1., 2.],\n [3., 4.]])",
    "1.0e+03 *\nColumn 1\n1\nColumn 2\n2",
  ];
  fuzz(2, matrices, (text) => {
    const rows = readMatrix(text);
    assert.ok(rows.length > 0 && rows.every((row) => row.length > 0 && row.length === rows[0].length));
    return rows;
  });
});

test("random bytes are read or refused", () => {
  const random = seeded(3);
  for (let i = 0; i < 1000; i++) {
    const bytes = Uint8Array.from({ length: random.below(200) }, () => random.below(256));
    survives(() => readRecording(bytes, { inputs: 0, outputs: 1 }), bytes);
  }
});

test("random tables in random dialects are read back exactly", () => {
  const random = seeded(4);
  for (let i = 0; i < 1000; i++) {
    const delimiter = random.pick([",", ", ", ";", "\t", " ", "   ", "|"]);
    const mark = delimiter.includes(",") ? "." : random.pick([".", ","]);
    const digits = random.pick([0, 1, 2, 6]);
    const number = () => Number((random.normal() * 10 ** random.below(5)).toFixed(digits)) + 0;
    const table = Array.from({ length: 3 + random.below(8) }, () => [number(), number(), number()]);
    const header = random.pick([[], [["a", "b", "c"]], [["Test run"], ["a", "b", "c"], ["V", "m", "°C"]]]);
    const end = random.pick(["", delimiter]) + random.pick(["\n", "\r\n", "\r"]);
    const written = table.map((row) => row.map((value) => String(value).replace(".", mark)));
    const text = [...header, ...written].map((row) => row.join(delimiter) + end).join("");
    const { u, y } = readRecording(text, { inputs: [0, 1], outputs: 2 });
    assert.deepEqual(
      u.map((row, k) => [...row, ...y[k]]),
      table,
      JSON.stringify(text),
    );
  }
});

// A pattern that backtracks would take hours on these.
test("long runs of one piece do not hang", () => {
  for (const piece of [...PIECES, "1 ", "1,", "[1]", " (", "a=", '" ', "a "]) {
    const run = piece.repeat(200_000 / piece.length);
    for (const text of [`${run}x`, `u,${run}x\n1,2\n3,4\n`, `u y\n1 2\n1 ${run}x\n3 4\n`]) {
      survives(() => readRecording(text, { inputs: "u", outputs: "y" }), piece);
    }
    for (const text of [`${run}x`, `array(${run}x`, `[${run}x]`]) survives(() => readMatrix(text), piece);
  }
});
