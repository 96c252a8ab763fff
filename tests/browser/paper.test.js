import assert from "node:assert/strict";
import { test } from "node:test";
import { init, presets, runExperiment } from "geodpc";
import { linkTo } from "./links.js";
import { assertAccessible, reportWhere, tabTo } from "./reading.js";
import { button, result, resultOf, sharedLink, usePage } from "./support.js";

await init();
const open = usePage();

const chapter = (page, number) =>
  page
    .getByRole("group", { name: "Figures" })
    .getByRole("button")
    .nth(number - 1);

test("Figure 1 is the preset's run, a new seed changes it, and a link replays it", async (t) => {
  const page = await open(t, "#v1/paper");
  await result(page);
  const second = await resultOf(page, () => button(page, "New seed").click());
  const { runs } = runExperiment({ ...presets["double-integrator-0.1"], seed: 2 });
  const curves = new Map(second.charts[0].series.map(({ label, y }) => [label, y]));
  for (const { name, y } of runs.filter(({ method }) => method !== "nominal")) {
    assert.deepEqual(curves.get(name), y.flat());
  }
  assert.deepEqual(await result(await open(t, await sharedLink(page))), second);
});

test("the keyboard opens all eight figures, and each draws its charts", async (t) => {
  const page = await open(t, "#v1/paper");
  await result(page);
  for (const [i, count] of [4, 2, 2, 6, 6, 2, 2, 4].entries()) {
    await tabTo(page, chapter(page, i + 1));
    await page.keyboard.press("Enter");
    const { charts } = await reportWhere(page, (report, figure) => report.figure === figure, i + 1);
    await page
      .locator("canvas")
      .nth(count - 1)
      .waitFor();
    assert.equal(charts.length, count);
    for (const { y } of charts.flatMap(({ series }) => series))
      assert.ok(y.length > 0 && y.every(Number.isFinite));
  }
  assert.match(await page.getByRole("table").textContent(), /TSRGDA \(reconstruction\)/);
});

test("a long run can be cancelled, and started again", async (t) => {
  const page = await open(t, "#v1/paper");
  await result(page);
  // Both clicks are in one task, so that the run cannot finish between them.
  await chapter(page, 2).evaluate((second) => {
    window.results.splice(0);
    second.click();
    const progress = second.getRootNode().querySelector(".progress:not([hidden])");
    progress.querySelector("button").click();
  });
  await page.getByText("Cancelled.").waitFor();
  assert.equal(await page.getByRole("progressbar").count(), 0);
  assert.equal(await page.locator("canvas").count(), 0);
  await page.keyboard.press("Enter");
  await result(page);
  assert.deepEqual(await page.evaluate(() => window.results.map(({ result }) => result.figure)), [2]);
});

for (const figure of [4, 8]) {
  test(`Figure ${figure} is accessible`, async (t) => {
    const page = await open(t, linkTo("paper", { state: { figure, seed: 1 } }));
    await result(page);
    await assertAccessible(page);
  });
}
