import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/shell.js";
import { scratch } from "../support/cli.js";
import { checkClaims, instrument, programsOf } from "../support/examples.js";

const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

const programsIn = (page) => programsOf(readFileSync(join(root, page), "utf8"));

test("a comment that misstates a value is caught", () => {
  const { claims } = instrument("console.log(a); // 1.00 [2]\nconsole.log(\n  b,\n); // about 5 (volts)\n");
  const output = (a, b) => `claim 0 "${a}"\nclaim 1 "${b}"\n`;
  checkClaims(claims, output("1.00 [ 2 ]", 5.2));
  assert.throws(() => checkClaims(claims, output("1.01 [ 2 ]", 5.2)), /prints "1.01 \[2\]"/);
  assert.throws(() => checkClaims(claims, output("1.00 [ 2 ]", 6)), /prints "6"/);
  assert.throws(() => instrument("const a = f(); // 3\n"), /belongs in/);
});

test("the README has an example", () => assert.ok(programsIn("README.md").length > 0));

for (const page of pages) {
  for (const { line, code } of programsIn(page)) {
    test(`the example at ${page}:${line} runs, and prints what its comments say`, (t) => {
      const folder = scratch(t);
      mkdirSync(join(folder, "node_modules"));
      symlinkSync(root, join(folder, "node_modules/geodpc"), "junction");
      const { program, claims } = instrument(code);
      writeFileSync(join(folder, "example.mjs"), program);
      const { status, stdout, stderr } = spawnSync(process.execPath, ["example.mjs"], {
        cwd: folder,
        encoding: "utf8",
        timeout: 300_000,
      });
      assert.equal(status, 0, stderr);
      assert.doesNotMatch(stdout, /\b(NaN|undefined)\b/);
      checkClaims(claims, stdout);
    });
  }
}
