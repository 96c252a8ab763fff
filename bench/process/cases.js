import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { generate, LAYOUT } from "./generate.js";

const read = (name) => readFileSync(new URL(name, import.meta.url), "utf8");

/** The 34 cases that come with the project. */
export const givenCases = () => JSON.parse(read("cases.json"));

/** The generated cases whose names match. Optimising their PIDs is slow, so each is kept in the temporary folder. */
export function generatedCases(seed, pattern = /./) {
  const sources = ["generate.js", "loop.js", "pid.js", "plants.js", "simplex.js"].map(read).join("");
  const folder = join(
    tmpdir(),
    `geodpc-process-${createHash("sha256").update(sources).digest("hex").slice(0, 12)}`,
  );
  mkdirSync(folder, { recursive: true });
  return LAYOUT.flatMap(({ name }, index) => {
    if (!pattern.test(name)) return [];
    const file = join(folder, `${seed}-${index}.json`);
    if (!existsSync(file)) {
      writeFileSync(`${file}.${process.pid}`, JSON.stringify(generate(seed, index)));
      renameSync(`${file}.${process.pid}`, file);
    }
    return [JSON.parse(readFileSync(file, "utf8"))];
  });
}
