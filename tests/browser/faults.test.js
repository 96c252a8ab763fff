// What is drawn belongs to what the controls say, and a message lasts as long as its cause.
import assert from "node:assert/strict";
import { test } from "node:test";
import { init, presets, runExperiment } from "geodpc";
import { contentOf, linkTo } from "./links.js";
import { button, enter, result, resultOf, saved, section, sharedLink, usePage } from "./support.js";

await init();
const open = usePage();
const first = presets["double-integrator-0.1"];
const quick = { ...first, controllers: first.controllers.slice(0, 1) };
const visibleCharts = (page) => page.locator("canvas:visible").count();
const shared = async (page) => contentOf(await sharedLink(page));

/** Acts and presses Cancel in one task, so that nothing can finish between the two. */
const cancelAfter = (locator, act) =>
  locator.evaluate((element, source) => {
    new Function("element", source)(element);
    [...element.getRootNode().querySelectorAll(".progress button")].at(0).click();
  }, act);

test("the Experiment view", async (t) => {
  const page = await open(t, linkTo("experiment", { experiment: quick }));
  const { runs } = await result(page);

  await t.test("a chart shows its values under the pointer, under a CSS scale too", async () => {
    for (const scale of [0.5, 1]) {
      await page.locator("geodpc-demo").evaluate((demo, by) => demo.style.setProperty("scale", by), scale);
      const overlay = page.locator(".overlay").first();
      await overlay.scrollIntoViewIfNeeded();
      const { x, y, width, height } = await overlay.boundingBox();
      await page.mouse.move(x + (width * 12) / (runs[0].y.length - 1), y + height / 2);
      const lines = await overlay.locator(".tip > *").allTextContents();
      assert.deepEqual(lines.slice(0, 2), ["step: 12", `Exact: ${Number(runs[0].y[12][0].toPrecision(3))}`]);
    }
  });

  await t.test("a refusal uses the control's label, and goes with its cause", async () => {
    await enter(page.getByLabel("ρ value"), -1);
    await page.getByText(/^Radius ρ is -1/).waitFor();
    await resultOf(page, () => enter(page.getByLabel("ρ value"), 0.02));
    await enter(page.getByLabel("Seed"), "x");
    await page.locator(".error:not(:empty)").waitFor();
    await resultOf(page, () => button(page, "New seed").click());
    assert.equal(await page.locator(".error:not(:empty)").count(), 0);
  });

  await t.test("a preset's name follows its noise", async () => {
    await resultOf(page, () => enter(page.getByLabel("σ value"), 0.3));
    assert.match(await page.getByLabel("Preset").locator(":checked").textContent(), /noise 0.3/);
    assert.match(await page.getByRole("heading", { level: 2 }).textContent(), /noise 0.3/);
  });

  await t.test("axes and exports use the plant's time and names", async () => {
    await resultOf(page, () => page.getByLabel("Preset").selectOption("thermal"));
    const rows = async (name) =>
      (await saved(page, button(page, name).first())).buffer.toString().split("\n");
    const { plant, names } = presets.thermal;
    const chart = await rows("Save as CSV");
    assert.deepEqual(
      chart.slice(0, 3).map((row) => row.split(",")[0]),
      ["time", "0", String(plant.sampleTime)],
    );
    await section(page, "Save and export");
    const [head, , second] = await rows("Results as CSV");
    assert.ok(head.includes(names.y[0]) && head.endsWith(",time") && second.endsWith(`,${plant.sampleTime}`));
  });

  await t.test("a link hides the same curves", async () => {
    await button(page, "reference").click();
    const other = await open(t, await sharedLink(page));
    assert.equal(await button(other, "reference").getAttribute("aria-pressed"), "false");
    await other.close();
  });

  await t.test("99,5 is one limit, and 45 35 is a reference for two outputs", async () => {
    await resultOf(page, () => page.getByLabel("Preset").selectOption("four-tank"));
    await section(page, "Limits");
    await section(page, "Task and disturbances");
    await resultOf(page, () => enter(page.getByLabel("Input max"), "99,5"));
    await resultOf(page, () => enter(page.getByLabel("Input min"), "-99, -5"));
    const { reference } = await resultOf(page, () => enter(page.getByLabel("Reference"), "45 35"));
    assert.deepEqual(reference.y[0], [45, 35]);
    assert.deepEqual((await shared(page)).experiment.limits.u, { max: 99.5, min: [-99, -5] });
    await enter(page.getByLabel("Input max"), "1,000");
    await page.getByText("can be read in two ways").waitFor();
  });

  await t.test("Share says when a link holds recorded data", async () => {
    const { recordings } = runExperiment(quick).behavior;
    const link = linkTo("experiment", { experiment: { version: 1, seed: 1, steps: 10, recordings } });
    await resultOf(page, () => page.evaluate((hash) => location.assign(hash), link));
    await button(page, "Share").click();
    await page.getByText("holds your recorded data").waitFor();
    await button(page, "Close").click();
  });

  await t.test("a link with no steps says so, until the next change", async () => {
    const link = linkTo("experiment", { experiment: { ...quick, steps: 0 } });
    await resultOf(page, () => page.evaluate((hash) => location.assign(hash), link));
    await page.getByText("steps is 0").waitFor();
    await resultOf(page, () => button(page, "New seed").click());
    assert.equal(await page.getByText("steps is 0").count(), 0);
  });
});

test("the Lab", async (t) => {
  const page = await open(t, "#v1/lab", { reducedMotion: "reduce" });
  const plain = await result(page);
  const controller = page.getByLabel("Controller", { exact: true });
  const chosen = () => controller.locator(":checked").textContent();
  const tab = (name) => resultOf(page, () => page.getByRole("link", { name, exact: true }).click());

  await t.test("two pushes while paused add up", async () => {
    await enter(page.getByLabel("Step value"), 40);
    await resultOf(page, () => button(page, "Push +").click());
    const [once] = (await shared(page)).state.pushes[0].values;
    await resultOf(page, () => button(page, "Push +").click());
    assert.deepEqual((await shared(page)).state.pushes, [{ at: 40, values: [2 * once] }]);
  });

  await t.test("the axes follow a typed reference", async () => {
    await resultOf(page, () => enter(page.getByLabel("Reference value"), 5));
    assert.ok(Number(await page.getByRole("slider", { name: "Reference" }).getAttribute("max")) >= 5);
    assert.ok(Number.parseFloat(await page.locator(".handle").evaluate(({ style }) => style.top)) > 0);
    await resultOf(page, () => button(page, "Start again").click());
  });

  await t.test("after Cancel, the controls say what is drawn", async () => {
    await cancelAfter(controller, "element.value = 1; element.dispatchEvent(new Event('change'))");
    assert.equal(await chosen(), "Exact");
    assert.equal(await page.locator("[data-drawn]").count(), 0);
  });

  await t.test("it finds its controller by name, and its place after a reload", async () => {
    const ddmpc = await resultOf(page, () => controller.selectOption({ label: "DD-MPC" }));
    assert.notDeepEqual(ddmpc.y, plain.y);
    await enter(page.getByLabel("Step value"), 77);
    await tab("Experiment");
    await section(page, "Controllers");
    await resultOf(page, () => page.getByRole("checkbox", { name: "Exact" }).uncheck());
    assert.deepEqual((await tab("Lab")).y, ddmpc.y);
    await page.reload();
    await page.getByRole("slider", { name: "Step" }).and(page.locator('[aria-valuetext="77"]')).waitFor();
    assert.equal(await chosen(), "DD-MPC");
  });

  await t.test("keys move the reference while Algorithm 1 plays", async () => {
    await resultOf(page, () => controller.selectOption({ label: "Algorithm 1" }));
    await button(page, "Play").click();
    for (let presses = 0; presses < 20; presses++)
      await page.getByRole("slider", { name: "Reference" }).press("ArrowLeft");
    await page.waitForFunction(() => window.results.at(-1).result.reference.y.at(-1)[0] === 0.8);
  });

  await t.test("a reference near the end is taken, even where it is seen coming", async () => {
    await resultOf(page, () => page.getByLabel("Preset").selectOption("two-mass-spring"));
    await enter(page.getByLabel("Step value"), 280);
    const { y } = await resultOf(page, () => enter(page.getByLabel("Reference value"), -1));
    assert.ok(Math.abs(y.at(-1)[0] + 1) < 0.2, String(y.at(-1)));
  });

  await t.test("the Laplacian plant comes with a word on its hidden modes", async () => {
    await resultOf(page, () => page.getByLabel("Preset").selectOption("laplacian-0.1"));
    await page.getByText("unstable modes that its one sensor hardly sees").waitFor();
  });
});

test("after Cancel, Many seeds and Paper show nothing of the run before", async (t) => {
  const page = await open(t, linkTo("seeds", { experiment: quick, state: { study: "seeds", seeds: 20 } }));
  await result(page);
  await cancelAfter(
    page.getByLabel("Number of seeds"),
    "element.value = 50; element.dispatchEvent(new Event('change'))",
  );
  await page.getByText("Cancelled before any run").waitFor();
  assert.equal(await visibleCharts(page), 0);

  const link = linkTo("paper", { state: { figure: 3, seed: 5 } });
  await resultOf(page, () => page.evaluate((hash) => location.assign(hash), link));
  await cancelAfter(button(page, "New seed"), "element.click()");
  assert.equal(await page.getByRole("textbox", { name: "Seed" }).inputValue(), "6");
  assert.deepEqual([await visibleCharts(page), await page.getByRole("table").count()], [0, 0]);
  assert.equal((await resultOf(page, () => enter(page.getByRole("textbox", { name: "Seed" }), 1))).seed, 1);
  assert.equal(await visibleCharts(page), 2);
});

test("the lessons keep their answers and what is solved, and judge no refused number", async (t) => {
  const page = await open(t, "#v1/lessons");
  await result(page);
  const tab = (name) => resultOf(page, () => page.getByRole("link", { name, exact: true }).click());
  const order = page.getByRole("region", { name: "Task" }).getByRole("spinbutton");
  await tab("Geometry");
  await tab("Lessons");
  await section(page, "A sample answer");
  await button(page, "Try it").click();
  await page.getByText("Solved.").waitFor();
  const answer = await order.inputValue();
  await enter(order, 9);
  await button(page, "Check").click();
  await page.getByText("First correct the box").waitFor();
  assert.equal(await page.getByText("Solved.").count(), 0);

  await resultOf(page, () => page.getByRole("button", { name: /^2 / }).click());
  await resultOf(page, () => page.goBack());
  assert.equal((await resultOf(page, () => page.goBack())).lesson, 2);
  await page.reload();
  await result(page);
  await resultOf(page, () => page.getByTitle("Solved").click());
  assert.equal(await order.inputValue(), answer);
});

test("in Geometry the estimate can be dragged, which ends a scene's note", async (t) => {
  const page = await open(t, "#v1/geometry");
  await result(page);
  const before = await resultOf(page, () => button(page, "Too much doubt").click());
  const { x, y, width } = await page.locator(".board").first().boundingBox();
  /** The picture is 440 units wide, with the origin at (125, 270) and 110 units to 1. */
  const at = (past, future) => [
    x + ((125 + 110 * past) * width) / 440,
    y + ((270 - 110 * future) * width) / 440,
  ];
  await page.mouse.move(...at(1, 0.6));
  await page.mouse.down();
  const { question, trustingCost } = await resultOf(page, () => page.mouse.move(...at(1, 1)));
  await page.mouse.up();
  assert.ok(Math.abs(question.tilt - 45) < 1);
  assert.notEqual(trustingCost, before.trustingCost);
  assert.equal(await page.getByText("This ball holds a line").count(), 0);
  const turned = await resultOf(page, () =>
    page.getByRole("slider", { name: "Estimate Ŷ", exact: true }).press("ArrowDown"),
  );
  assert.ok(turned.question.tilt < question.tilt);
});

test("on a phone, a chart and its controls share the screen", async (t) => {
  const viewport = { width: 375, height: 667 };
  const page = await open(t, "#v1/lab", { viewport, reducedMotion: "reduce" });
  async function assertTogether(figure, control) {
    await figure.evaluate((element) => element.scrollIntoView());
    const [above, below] = [await figure.boundingBox(), await control.boundingBox()];
    assert.ok(below.y >= above.y + above.height && below.y + below.height <= viewport.height, page.url());
  }
  await result(page);
  await assertTogether(page.locator("canvas").first(), button(page, "Push +"));
  await resultOf(page, () => page.getByRole("link", { name: "Lessons" }).click());
  for (const lesson of await page.getByRole("group", { name: "Lessons" }).getByRole("button").all()) {
    await resultOf(page, () => lesson.click());
    for (const part of await page.locator(".part").all())
      await assertTogether(part.locator(".plot, .board").first(), part.locator(".panel [type=range]").last());
  }
});
