import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import { linkTo } from "./links.js";
import { button, result, usePage } from "./support.js";

const open = usePage();

async function openAll(page) {
  await result(page);
  await button(page, "Tune from the data").click();
  await page.getByText("cost on fitted models").waitFor();
  for (const details of await page.locator("details").all()) {
    await details.evaluate((element) => element.setAttribute("open", ""));
  }
  await page.getByText("Judged from the data alone").waitFor();
}

const dialog = (name) => async (page) => {
  await result(page);
  await button(page, name).click();
  await page.getByRole("dialog").waitFor();
};

async function preview(page) {
  await dialog("Your data…")(page);
  await page.getByLabel("Or paste it").fill("t,u1,u2,y1,y2\n0,1,2,3,4\n1,2,1,4,3\n2,1,2,3,5\n");
  await page.getByLabel("Or paste it").blur();
  await page.getByLabel("Use of y2").waitFor();
}

const scenes = {
  "the first view": ["", result],
  "the first view, all unfolded": ["", openAll],
  "the plant form": ["", dialog("Your plant…")],
  "the column picker": ["", preview],
  "the Embed dialog": ["", dialog("Embed")],
  "the Lab": ["#v1/lab", result],
  "many seeds": [linkTo("seeds", { state: { study: "seeds", seeds: 5 } }), result],
  "a sweep": [linkTo("seeds", { state: { study: "gamma", seeds: 5 } }), result],
  Geometry: ["#v1/geometry", result],
  Lessons: ["#v1/lessons", result],
  Paper: ["#v1/paper", result],
};

async function violations(page) {
  const found = await page.evaluate(() => window.axe.run());
  return found.violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

for (const [name, [address, arrange]] of Object.entries(scenes)) {
  test(`${name}: no violation in either theme, no sideways scroll at 360 px, every figure in words`, async (t) => {
    const page = await open(t, address, { reducedMotion: "reduce" });
    await arrange(page);
    await page.evaluate(axe.source);
    assert.deepEqual(await violations(page), []);

    await page.emulateMedia({ colorScheme: "dark" });
    await page.setViewportSize({ width: 360, height: 740 });
    assert.deepEqual(await violations(page), []);
    for (const box of await page.locator("html, dialog").all()) {
      assert.equal(await box.evaluate((element) => element.scrollWidth - element.clientWidth), 0);
    }

    for (const figure of await page.locator("figure:visible").all()) {
      const words = await figure.evaluate(
        (element) =>
          element.getRootNode().getElementById(element.getAttribute("aria-describedby")).textContent,
      );
      assert.match(words, /\d/);
    }
  });
}

test("each controller's curve has its own dashes", async (t) => {
  const page = await open(t);
  await result(page);
  const dashes = await page
    .locator(".picker path")
    .evaluateAll((paths) => paths.map((path) => path.getAttribute("stroke-dasharray")));
  assert.equal(new Set(dashes).size, 8);
});

test("the keyboard alone reaches and works the controls", async (t) => {
  const page = await open(t);
  await result(page);
  async function tabTo(target) {
    for (let presses = 0; presses < 80; presses++) {
      await page.keyboard.press("Tab");
      if (await target.evaluate((element) => element.matches(":focus"))) return;
    }
    assert.fail(`Tab never reached ${target}`);
  }
  await tabTo(page.getByRole("slider", { name: /noise/i }));
  await page.keyboard.press("ArrowRight");
  assert.equal(await page.getByLabel("σ value").inputValue(), "0.105");

  await tabTo(button(page, "Your plant…"));
  await page.keyboard.press("Enter");
  await page.getByRole("dialog").waitFor();
  await page.keyboard.press("Escape");
  await tabTo(page.locator("summary", { hasText: "Controllers" }));
  await page.keyboard.press("Enter");
  await tabTo(page.getByRole("checkbox", { name: "SPC" }));
  await page.keyboard.press("Space");
  await page.getByRole("row", { name: /SPC/ }).waitFor();

  await tabTo(page.getByRole("link", { name: "Lab" }));
  await page.keyboard.press("Enter");
  await tabTo(button(page, "Push +"));
  await page.keyboard.press("Enter");
  await page.locator(".legend").first().waitFor();
});
