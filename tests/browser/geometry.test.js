import assert from "node:assert/strict";
import { test } from "node:test";
import { init, robustLeastSquares, worstCase } from "geodpc";
import { assertClose } from "../support/checks.js";
import { linkTo } from "./links.js";
import { assertAccessible, reportWhere, tabTo } from "./reading.js";
import { button, enter, result, resultOf, saved, sharedLink, usePage } from "./support.js";

await init();
const open = usePage();

const handle = (page, name) => page.getByRole("slider", { name, exact: true });
const choose = (page, name) => resultOf(page, () => page.getByRole("radio", { name }).check());
const problemOf = ({ b, rho, gamma }) => ({ basis: [[1], [0.6]], b, rho, gamma, pastRows: 1 });

test("dragging b moves it with the pointer, and the cost shown is the package's", async (t) => {
  const page = await open(t, "#v1/geometry");
  const before = await result(page);
  const { x, y, width, height } = await handle(page, "Target b").boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  const after = await resultOf(page, () => page.mouse.move(x + width / 2 - 60, y + height / 2 - 40));
  await page.mouse.up();
  const moved = await handle(page, "Target b").boundingBox();
  assertClose([moved.x - x, moved.y - y], [-60, -40], 0.02);
  assert.deepEqual(after.x, before.x);
  const { cost } = worstCase(problemOf(after.question), after.x);
  assert.notEqual(cost, before.worst.cost);
  assert.ok(
    (await page.locator(".costs dd").allTextContents()).includes(String(Number(cost.toPrecision(3)))),
  );
});

test("the keyboard moves the points, in depth too, and no quick press is lost", async (t) => {
  const page = await open(t, "#v1/geometry");
  const { x } = await result(page);
  await tabTo(page, handle(page, "Decision x"));
  for (let presses = 0; presses < 10; presses++) await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("Shift+ArrowDown");
  assertClose(
    (await reportWhere(page, (found, up) => found.x[1] < up, x[1])).x,
    [x[0] - 0.5, x[1] - 0.25],
    1e-9,
  );

  const { question } = await choose(page, "Planes in space");
  await tabTo(page, handle(page, "Target b"));
  const deeper = await resultOf(page, () => page.keyboard.press("PageUp"));
  assert.ok(deeper.question.b[2] < question.b[2]);
});

test("the exact answer and Algorithm 1's path come from the real solvers", async (t) => {
  const page = await open(t, "#v1/geometry");
  const { question } = await result(page);
  const problem = problemOf(question);
  assert.deepEqual((await choose(page, "Exact")).x, robustLeastSquares(problem).x);

  await choose(page, "Algorithm 1");
  const { descent } = await resultOf(page, () => enter(page.getByLabel("Iterations value"), 3));
  const options = {
    method: "gradient",
    x0: question.x,
    stepSize: 0.15 / 2,
    maxIterations: 3,
    recordPath: true,
  };
  assert.deepEqual(descent.path, robustLeastSquares({ ...problem, ...options }).history.x);
  assert.equal(descent.path.length, 4);
});

test("a link replays the picture, and a number out of range is refused by its control", async (t) => {
  const page = await open(t, "#v1/geometry");
  await result(page);
  await choose(page, "Planes in space");
  const shown = await resultOf(page, () => enter(page.getByLabel("ρ value"), 0.35));
  await enter(page.getByLabel("ρ value"), 2);
  await page.getByText("Use a number from 0 to 0.7.").waitFor();
  assert.deepEqual(await result(await open(t, await sharedLink(page))), shown);

  const damaged = await open(t, linkTo("geometry", { state: { ...shown.question, turn: 0, x: [1, 2] } }));
  await damaged.getByText("b and x need two coordinates each").waitFor();
});

test("the pictures save with their colors, and as numbers", async (t) => {
  const page = await open(t, "#v1/geometry");
  await page.getByText("The best x, at").waitFor();
  const figure = page.getByRole("figure", { name: "Worst cost, for every x" });
  const picture = String((await saved(page, button(figure, "Save as SVG"))).buffer);
  assert.match(picture, /<path[^>]+stroke="#[0-9a-f]{6}"/);
  assert.doesNotMatch(picture, /var\(|NaN/);
  assert.match(
    String((await saved(page, button(figure, "Save as CSV"))).buffer),
    /^worst-case cost,x1,x2\s+\d/,
  );
});

test("Algorithm 1 among planes is accessible", async (t) => {
  const page = await open(t, "#v1/geometry");
  await result(page);
  await resultOf(page, () => button(page, "Two answers").click());
  await choose(page, "Planes in space");
  await assertAccessible(page);
});
