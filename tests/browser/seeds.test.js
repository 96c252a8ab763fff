import assert from "node:assert/strict";
import { test } from "node:test";
import { init, presets, runExperiment } from "geodpc";
import { linkTo } from "./links.js";
import { button, result, resultOf, usePage } from "./support.js";

await init();
const open = usePage();
const first = presets["double-integrator-0.1"];
const quick = { ...first, controllers: [first.controllers[0], first.controllers[3]] };

test("200 seeds give the costs that Node gives, with their median and failures", async (t) => {
  const page = await open(t, linkTo("seeds", { experiment: quick }));
  const shown = await result(page);
  const runs = Array.from({ length: 200 }, (_, i) => runExperiment({ ...quick, seed: 1 + i }).runs);
  for (const [i, { name, costs }] of shown.entries()) {
    const expected = runs
      .map((all) => (all[i].status === "completed" ? all[i].cost : Infinity))
      .sort((a, b) => a - b);
    assert.deepEqual(costs, expected);
    const cells = await page.getByRole("row", { name }).getByRole("cell").allTextContents();
    assert.equal(Number(cells[0]), Number(expected[99].toPrecision(3)));
    assert.equal(cells[3], `${expected.filter((cost) => cost === Infinity).length} of 200`);
  }
  assert.ok(page.workers().length > 1);
  assert.equal(await page.locator("canvas").count(), 2);
});

test("a long study fills in as it goes, and can be cancelled", async (t) => {
  const slow = {
    ...first,
    controllers: [first.controllers[0], { ...first.controllers[1], method: "gradient-dense" }],
  };
  const page = await open(t, linkTo("seeds", { experiment: slow }));
  await page.getByRole("row", { name: /Exact.*of 200/ }).waitFor();
  await button(page, "Cancel").click();
  await page.getByText("Cancelled").waitFor();
  await button(page, "Run 200 seeds").waitFor();
  assert.equal(await page.evaluate(() => window.results.length), 0);
});

for (const study of ["noise", "gamma"]) {
  test(`a cell of the sweep over ρ and ${study} opens the run whose cost it shows`, async (t) => {
    const page = await open(t, linkTo("seeds", { experiment: quick, state: { study, seeds: 200 } }));
    const { rho, cost } = await result(page);
    await page.locator('.heat-grid [tabindex="0"]').focus();
    for (const key of ["ArrowUp", "ArrowUp", "ArrowRight", "ArrowRight", "ArrowRight"])
      await page.keyboard.press(key);
    const { runs } = await resultOf(page, () => page.keyboard.press("Enter"));
    assert.deepEqual([runs[0].options.rho, runs[0].cost], [rho[3], cost[2][3]]);

    await page.waitForURL(/#v1\/experiment\//);
    assert.deepEqual((await resultOf(page, () => page.goBack())).cost, cost);
  });
}
