import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import { linkTo } from "./links.js";
import { step } from "./steps.js";
import { button, enter, result, section, usePage } from "./support.js";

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

/** The Your plant view with a sample log, at a step that is ready once it shows `words`. */
const sampleAt = (name, words) => async (page) => {
  await button(page, "Two coupled tanks").click();
  await page.getByText("600 samples").waitFor();
  await step(page, name);
  await page.getByText(words).first().waitFor();
};

async function typedModel(page) {
  await page.getByLabel("A typed model").check();
  await page.getByText("a simulated test of your model").waitFor();
}

async function testedBoard(page) {
  await button(page, "Connect").click();
  for (const sensor of ["T1", "T2"]) await enter(page.getByLabel(`${sensor} cut-off above`), 25);
  await step(page, "Test");
  await button(page, "Start the test").click();
  await page.getByLabel("Fit the model to Test 1").waitFor();
}

const scenes = {
  "the first view": ["", result],
  "the first view, all unfolded": ["", openAll],
  "a typed model": ["#v1/plant", typedModel],
  "a log": ["#v1/plant", sampleAt("Data", "Output: Level A")],
  "a log's model": ["#v1/plant", sampleAt("Model", "forecast explains")],
  "a log's controller": ["#v1/plant", sampleAt("Controller", "Typical error")],
  "a log's margins": ["#v1/plant", sampleAt("Margins", "Phase margin")],
  "a controller to take away": ["#v1/plant", sampleAt("Take it away", "of flash")],
  "a board that was cut off": ["#v1/device", testedBoard],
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
  await section(page, "Controllers");
  await page.locator(".picker path").first().waitFor({ state: "attached" });
  const dashes = await page
    .locator(".picker path")
    .evaluateAll((paths) => paths.map((path) => path.getAttribute("stroke-dasharray")));
  assert.equal(new Set(dashes).size, 11);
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
