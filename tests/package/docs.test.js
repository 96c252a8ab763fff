import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/shell.js";
import { scratch } from "../support/cli.js";

const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

/** Each `js` block is a program. One with no import goes on from the block before it. */
function programsOf(page) {
  const text = readFileSync(join(root, page), "utf8").replaceAll("\r\n", "\n");
  const programs = [];
  for (const match of text.matchAll(/^```js\n(.*?)^```/gms)) {
    const line = text.slice(0, match.index).split("\n").length;
    if (/^import /m.test(match[1]) || programs.length === 0) programs.push({ line, code: match[1] });
    else programs.at(-1).code += match[1];
  }
  return programs;
}

test("the README has an example", () => assert.ok(programsOf("README.md").length > 0));

for (const page of pages) {
  for (const { line, code } of programsOf(page)) {
    test(`the example at ${page}:${line} runs`, (t) => {
      const folder = scratch(t);
      mkdirSync(join(folder, "node_modules"));
      symlinkSync(root, join(folder, "node_modules/geodpc"), "junction");
      writeFileSync(join(folder, "example.mjs"), code);
      const { status, stdout, stderr } = spawnSync(process.execPath, ["example.mjs"], {
        cwd: folder,
        encoding: "utf8",
        timeout: 300_000,
      });
      assert.equal(status, 0, stderr);
      assert.doesNotMatch(stdout, /\b(NaN|undefined)\b/);
    });
  }
}
