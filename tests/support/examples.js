// The docs' examples as programs, and what their comments say that they print.
import assert from "node:assert/strict";

/** A statement that logs, with its comment if it has one. */
const LOG = /console\.log\(((?:(?!;\s*(?:\/\/.*)?\n)[\s\S])*;[ \t]*(?:\/\/ (.*))?\n)/g;
const NUMBER = /-?\d+(?:\.\d+)?(?:e[-+]?\d+)?/g;
const ROUGHLY = /^(about|close to) /;
/** What "about" allows, as a share of the stated value, or of 1 where that is 0. */
const ROUGH_SHARE = 0.1;

/** Each `js` block is a program. One with no import goes on from the block before it. */
export function programsOf(markdown) {
  const text = markdown.replaceAll("\r\n", "\n");
  const programs = [];
  for (const match of text.matchAll(/^```js\n(.*?)^```/gms)) {
    const line = text.slice(0, match.index).split("\n").length;
    if (/^import /m.test(match[1]) || programs.length === 0) programs.push({ line, code: match[1] });
    else programs.at(-1).code += match[1];
  }
  return programs;
}

/** The program with repeatable random numbers and a number before each commented log, and those comments. */
export function instrument(code) {
  const unchecked = /^(?!.*\bassert\b).*; \/\/ (about |close to )?[-\d["{].*/m.exec(code.replace(LOG, ""));
  assert.ok(!unchecked, `a value belongs in the comment of a console.log: ${unchecked?.[0]}`);
  const claims = [];
  const marked = code.replace(LOG, (whole, rest, claim) =>
    claim ? `claimed(${claims.push(claim) - 1}, ${rest}` : whole,
  );
  const preamble = `import { format as formatClaim } from "node:util";
    import { seeded as seededStream } from ${JSON.stringify(import.meta.resolve("./random.js"))};
    Math.random = seededStream(1).uniform;
    const claimed = (index, ...values) => console.log(\`claim \${index}\`, JSON.stringify(formatClaim(...values)));`;
  return { program: `${preamble}\n${marked}`, claims };
}

/** Spacing and the kind of quote are Node's choice. */
const plain = (text) =>
  text
    .replace(/\s+/g, " ")
    .replace(/([[{]) | ([\]}])/g, "$1$2")
    .replaceAll("'", '"')
    .trim();

/** A comment is what its line prints: each time, joined by ", then ". What follows " (" at its end is prose. */
export function checkClaims(claims, stdout) {
  for (const [index, claim] of claims.entries()) {
    const lines = [...stdout.matchAll(new RegExp(`^claim ${index} (.*)`, "gm"))];
    const printed = plain(lines.map((line) => JSON.parse(line[1])).join(", then "));
    if (printed === plain(claim)) continue;
    const stated = plain(claim.replace(ROUGHLY, "").replace(/ \([^()]*\)$/, ""));
    const message = `the comment says "${claim}", but the line prints "${printed}"`;
    if (printed === stated) continue;
    assert.match(claim, ROUGHLY, message);
    assert.equal(printed.replace(NUMBER, "#"), stated.replace(NUMBER, "#"), message);
    const values = printed.match(NUMBER) ?? [];
    for (const [i, value] of (stated.match(NUMBER) ?? []).entries()) {
      assert.ok(Math.abs(values[i] - value) <= ROUGH_SHARE * (Math.abs(value) || 1), message);
    }
  }
}
