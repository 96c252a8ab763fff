// What lesson 4 and the Geometry view say and draw.
import assert from "node:assert/strict";
import { test } from "node:test";
import { importPage } from "../../scripts/import-page.js";
import { assertClose } from "../support/checks.js";
import { seeded } from "../support/random.js";
import { figureOf, seeds, verdictOf } from "./support.js";

const { examine } = await importPage("views/geometry/examine");
const { survey } = await importPage("views/geometry/landscape");
const { scenes } = await importPage("views/geometry/scenes");
const { estimateOf } = await importPage("views/geometry/problem");
const { add, distance, dot, foot, normalOf, scale, unit } = await importPage("views/geometry/vectors");
const { target } = await importPage("views/lessons/worst/model");

/** Anywhere that the controls can reach, in the plane for odd seeds and in space for even ones. */
function questionOf(seed) {
  const { uniform } = seeded(seed);
  const point = () => Array.from({ length: seed % 2 ? 2 : 3 }, () => 6 * uniform() - 3);
  return {
    b: point(),
    x: point(),
    rho: 0.7 * uniform(),
    gamma: 15 * uniform() ** 2,
    chooser: "reader",
    iterations: 100,
  };
}

const questions = seeds(200).map(questionOf);
const worstOf = (question, x) => examine({ ...question, x, chooser: "reader" }).worst.cost;

function costOn(normal, { b, gamma }, x) {
  const miss = add(foot(x, normal), b, -1);
  return dot(miss, miss) + gamma * miss[0] ** 2;
}

test("the subspace drawn is in the ball, costs what is shown, and no other in the ball costs more", () => {
  const random = seeded(1);
  for (const question of questions) {
    const { worst, trustingCost } = examine(question);
    const normal = normalOf(estimateOf(question));
    assert.ok(1 - dot(worst.normal, normal) ** 2 <= question.rho ** 2 + 1e-9);
    assertClose(
      [costOn(worst.normal, question, question.x), costOn(normal, question, question.x)],
      [worst.cost, trustingCost],
      1e-9,
    );
    for (let tries = 0; tries < 200; tries++) {
      const sine = question.rho * (tries % 2 ? 1 : random.uniform());
      const tilted = add(
        scale(normal, Math.sqrt(1 - sine ** 2)),
        unit(foot(normal.map(random.normal), normal)),
        sine,
      );
      assert.ok(costOn(tilted, question, question.x) <= worst.cost * (1 + 1e-6), JSON.stringify(question));
    }
  }
});

test("the landscape is convex, and the exact solver's bounds hold on it", () => {
  for (const question of questions) {
    const { exact: best, worst } = examine(question);
    const [low, middle] = [best.x, scale(add(question.x, best.x), 0.5)].map((x) => worstOf(question, x));
    assert.ok(middle <= ((low + worst.cost) / 2) * (1 + 1e-6));
    assert.ok(
      low <= best.cost * (1 + 1e-6) && Math.min(low, middle, worst.cost) >= best.lowerBound * (1 - 1e-6),
    );
  }
});

test("no x beats the one that is called the best, the exact solver's included", () => {
  for (const question of questions) {
    const { best, exact } = examine(question);
    const nearby = add(best.x, question.x, 0.02);
    assertClose(worstOf(question, best.x), best.cost, 1e-6);
    for (const x of [exact.x, question.x, nearby]) assert.ok(worstOf(question, x) >= best.cost * (1 - 1e-5));
  }
});

test("as the ball widens, the least worst case only rises", () => {
  for (const question of questions) {
    const [narrow, wide] = [0.5, 1].map((share) => examine({ ...question, rho: share * question.rho }).best);
    assert.ok(narrow.cost <= wide.cost * (1 + 1e-6) && narrow.lowerBound <= wide.lowerBound * (1 + 1e-6));
  }
});

test("each contour's points have its cost", () => {
  for (const question of questions.slice(0, 12)) {
    const { contours, lowest } = survey(question);
    for (const { cost, points } of contours) {
      // Rays stop 8 from the lowest point, beyond the picture.
      const met = points.filter((point, i) => i % 5 === 0 && distance(point, lowest) < 7.9);
      for (const point of met) assertClose(Math.sqrt(worstOf(question, point)), Math.sqrt(cost), 1e-3, 1);
    }
    assert.ok(contours.at(-1).points.some((point) => distance(point, lowest) < 1));
  }
});

test("with γ = 0 no x beats b, and Algorithm 1 faces the worst subspace", () => {
  for (const question of questions.map((one) => ({ ...one, gamma: 0, chooser: "gradient" }))) {
    const { best, descent, worst } = examine(question);
    assertClose([worstOf(question, question.b), descent.cost], [best.lowerBound, worst.cost], 1e-6);
  }
});

test("the scenes show what they say", () => {
  const shown = (name) => examine({ ...scenes[name].state, iterations: 40 });
  assertClose(shown("equal").x, scenes.equal.state.b, 1e-6);
  const { b } = scenes.wide.state;
  assertClose([shown("wide").best.cost, shown("wide").best.lowerBound], [dot(b, b), dot(b, b)], 1e-9);
  const bounded = shown("bounded");
  assert.ok(bounded.exact.status === "bounded" && bounded.worst.cost > 1.5 * bounded.best.cost);
  const { descent, worst, best } = shown("parting");
  assert.ok(
    descent.cost < best.lowerBound && worst.cost > 1.02 * best.cost,
    JSON.stringify(shown("parting").best),
  );
});

test("4: the whole floor passes, and there x lands on the best point of the wedge's far edge", () => {
  const { contours, lowest } = survey({ ...target, rho: 0.25 });
  const { best } = figureOf(4, {}, 1);
  const edge = Math.atan(0.6) - Math.asin(0.25);
  for (const point of contours.at(-1).points) {
    const [past, future] = add(lowest, add(point, lowest, -1), 0.99);
    assert.ok(verdictOf(4, { past, future }, 1).passed);
  }
  const { worst } = figureOf(4, { past: best.x[0], future: best.x[1] }, 1);
  assertClose(dot(worst.normal, [Math.cos(edge), Math.sin(edge)]), 0, 1e-6, 1);
  for (const { x } of questions.filter(({ x }) => x.length === 2)) {
    assert.ok(costOn(worst.normal, target, x) >= best.cost * (1 - 1e-9));
  }
});
