// Checks that the Geometry, Lessons and Paper views share.
import assert from "node:assert/strict";
import axe from "axe-core";

/** No violation in light or dark, wide or narrow, and no sideways scroll at 360 px. */
export async function assertAccessible(page) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  for (const [colorScheme, width] of [
    ["dark", 360],
    ["light", 1280],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 740 });
    const { violations } = await page.evaluate(() => window.axe.run());
    assert.deepEqual(
      violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
      [],
    );
    assert.equal(await page.locator("html").evaluate((html) => html.scrollWidth - html.clientWidth), 0);
  }
  assert.deepEqual(await page.evaluate(() => window.failures), []);
}

export async function tabTo(page, target) {
  for (let presses = 0; presses < 90; presses++) {
    await page.keyboard.press("Tab");
    if (await target.evaluate((element) => element.matches(":focus"))) return;
  }
  assert.fail(`Tab never reached ${target}`);
}

/** The newest report, once it satisfies `wanted`, which runs in the page. */
export async function reportWhere(page, wanted, argument) {
  const newest = "window.results.at(-1)?.result";
  await page.waitForFunction(`${newest} && (${wanted})(${newest}, ${JSON.stringify(argument)})`);
  return page.evaluate(newest);
}
