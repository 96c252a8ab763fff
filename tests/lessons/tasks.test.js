import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { figureOf, models, seeds, verdictOf } from "./support.js";

for (const [i, { sample, knobs }] of models.entries()) {
  const lesson = i + 1;

  test(`lesson ${lesson}: on every seed the start fails the task and the sample answer passes`, () => {
    for (const seed of seeds(lesson < 5 ? 40 : lesson < 7 ? 15 : 4)) {
      const [start, answer] = [verdictOf(lesson, {}, seed), verdictOf(lesson, sample, seed)];
      assert.ok(!start.passed, `seed ${seed}: ${start.message}`);
      assert.ok(answer.passed, `seed ${seed}: ${answer.message}`);
    }
  });

  test(`lesson ${lesson}: each knob works at both of its ends`, () => {
    for (const [name, { min, max }] of Object.entries(knobs)) {
      for (const value of [min, max]) {
        const text = JSON.stringify(figureOf(lesson, { [name]: value }, 0), (_, entry) =>
          typeof entry === "number" && !Number.isFinite(entry) ? "not finite" : entry,
        );
        assert.doesNotMatch(text, /not finite/, `${name} = ${value}`);
      }
    }
  });
}

test("a task is not solved by changing what it gives", () => {
  assert.match(verdictOf(3, { noise: 0 }, 1).message, /keep the noise/);
  assert.match(verdictOf(4, { ...models[3].sample, rho: 0 }, 1).message, /Keep the radius/);
  assert.match(verdictOf(2, { past: 5 }, 1).message, /a shorter past would do/);
});

test("every knob can be asked for by its name in the controls attribute", () => {
  const registry = readFileSync(new URL("../../www/views/registry.ts", import.meta.url), "utf8");
  const names = /"text lesson [^"]*"/.exec(registry)[0].slice(1, -1).split(" ");
  const knobs = models.flatMap(({ knobs }) => Object.keys(knobs));
  assert.deepEqual(
    knobs.filter((name) => !names.includes(name)),
    [],
  );
});
