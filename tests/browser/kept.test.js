import assert from "node:assert/strict";
import { test } from "node:test";
import { init, presets, runExperiment } from "geodpc";
import { linkTo } from "./links.js";
import { site } from "./manual.js";
import { button, costs, enter, result, resultOf, usePage } from "./support.js";

await init();
const open = usePage();
const undo = (page) => resultOf(page, () => button(page, "Undo the last change").click());
const reload = async (page) => {
  await page.reload();
  return result(page);
};

/** An experiment on 3,000 recorded rows, which no link can hold. */
function longLog() {
  const { plant, noise } = presets.thermal;
  const data = { samples: 3000 };
  const { recordings } = runExperiment({ version: 1, seed: 1, plant, noise, data, steps: 1 }).behavior;
  const identify = { past: 4, horizon: 8, order: 2 };
  return { version: 1, seed: 1, title: "My log", recordings, identify, steps: 20 };
}

test("a long log outlasts a preset and a reload on any tab, until it is cleared", async (t) => {
  const page = await open(t);
  const first = costs(await result(page));
  const load = (demo, text) => demo.setAttribute("experiment", text);
  await resultOf(page, () => page.locator("geodpc-demo").evaluate(load, JSON.stringify(longLog())));
  const tuned = costs(await resultOf(page, () => enter(page.getByLabel("ρ value"), 0.05)));
  assert.deepEqual(costs(await reload(page)), tuned);

  await resultOf(page, () => page.getByLabel("Preset").press("ArrowUp"));
  await reload(page);
  assert.deepEqual(costs(await undo(page)), tuned);
  await resultOf(page, () => button(page, "Redo the last change").click());
  const back = await resultOf(page, () => page.getByLabel("Preset").selectOption({ label: "My log" }));
  assert.deepEqual(costs(back), tuned);

  await button(page, "Switch between light and dark").click();
  await resultOf(page, () => page.getByRole("link", { name: "Lessons" }).click());
  await reload(page);
  assert.equal(await page.locator("geodpc-demo").getAttribute("theme"), "dark");
  await page.getByRole("link", { name: "Experiment" }).click();
  await page.getByRole("heading", { name: "My log" }).waitFor();

  await button(page, "Clear my work").click();
  await button(page, "Clear everything").click();
  await page.getByRole("heading", { name: "My log" }).waitFor({ state: "detached" });
  assert.deepEqual(costs(await reload(page)), first);
  assert.equal(await page.locator("geodpc-demo").getAttribute("theme"), null);
  assert.ok(await button(page, "Undo the last change").isDisabled());
});

test("a drag is undone as one, and so is a link that replaces the work", async (t) => {
  const page = await open(t);
  await result(page);
  const mine = costs(await resultOf(page, () => enter(page.getByLabel("γ value"), 2)));
  const { x, y, width, height } = await page.getByRole("slider", { name: /noise/ }).boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await resultOf(page, () => page.mouse.down());
  await resultOf(page, () => page.mouse.move(x + 0.8 * width, y + height / 2));
  await page.mouse.up();
  assert.deepEqual(costs(await resultOf(page, () => page.keyboard.press("Control+z"))), mine);

  const link = linkTo("experiment", { experiment: presets.thermal });
  await resultOf(page, () => page.evaluate((hash) => location.assign(hash), link));
  assert.deepEqual(costs(await undo(page)), mine);
});

test("an embedded demo stores its work only when it is asked to", async (t) => {
  const demo = (attributes) => `<geodpc-demo preset="thermal" controls="rho" ${attributes}></geodpc-demo>`;
  const script = '<!doctype html><script src="geodpc.embed.js"></script>';
  const { address } = site(t, { "index.html": script + demo(""), "kept.html": script + demo('store="a"') });
  const page = await open(t, address());
  const first = costs(await result(page));
  await resultOf(page, () => enter(page.getByLabel("ρ value"), 0.3));
  assert.deepEqual(costs(await reload(page)), first);
  assert.deepEqual(await page.evaluate(async () => [await indexedDB.databases(), localStorage.length]), [
    [],
    0,
  ]);

  await page.goto(address("kept.html"));
  await result(page);
  const changed = costs(await resultOf(page, () => enter(page.getByLabel("ρ value"), 0.3)));
  assert.deepEqual(costs(await reload(page)), changed);
  await button(page, "Clear my work").click();
  assert.deepEqual(costs(await resultOf(page, () => button(page, "Clear everything").click())), first);
});

test("a browser that refuses storage says so, and the page works", async (t) => {
  const refuse = () => Object.defineProperty(window, "indexedDB", { get: () => undefined });
  const page = await open(t, "", { prepare: (one) => one.addInitScript(refuse) });
  const first = costs(await result(page));
  await page.getByText("This browser does not keep your work").waitFor();
  await resultOf(page, () => enter(page.getByLabel("γ value"), 2));
  assert.deepEqual(costs(await undo(page)), first);
});
