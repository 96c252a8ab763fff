import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { init, presets, runExperiment } from "geodpc";
import { launchFirefox } from "../support/firefox.js";
import { example, site } from "./manual.js";
import { button, costs, dist, enter, result, resultOf, usePage } from "./support.js";

await init();
const open = usePage();
const script = '<script src="geodpc.embed.js"></script>';
const expected = (name) => costs(runExperiment(presets[name]));
const embed = (t, html, options) =>
  open(t, site(t, { "index.html": `<!doctype html>${html}` }).address(), options);

function offlineFile(t) {
  const { folder, address } = site(t, {});
  copyFileSync(join(dist, "www/geodpc-offline.html"), join(folder, "index.html"));
  return address();
}

test("the manual's one line works from file://", async (t) => {
  const page = await embed(t, example("Embedding"));
  assert.deepEqual(costs(await result(page)), expected("laplacian-0.1"));
  assert.equal(await page.locator("canvas").count(), 4);
});

test("the offline file is the whole page, and asks for nothing", async (t) => {
  const asked = [];
  const address = offlineFile(t);
  const page = await open(t, address, {
    prepare: (one) => one.on("request", (request) => asked.push(request.url())),
  });
  assert.deepEqual(costs(await result(page)), expected("double-integrator-0.1"));
  for (const tab of await page.getByRole("navigation").getByRole("link").all()) {
    await tab.click();
    await tab.and(page.locator("[aria-current]")).waitFor();
    // Two views have nothing to draw until they are given a plant.
    const first = { "Your plant": /sample|oven/i, Device: /connect/i }[await tab.innerText()];
    await (first ? page.getByRole("button", { name: first }) : page.locator("figure")).first().waitFor();
  }
  assert.deepEqual(
    asked.filter((url) => !/^(blob|data):/.test(url)),
    [address],
  );
});

test("the script and the offline file work from file:// in Firefox, with Node's bits", async (t) => {
  const firefox = await launchFirefox();
  try {
    for (const address of [site(t, { "index.html": example("Embedding") }).address(), offlineFile(t)]) {
      await firefox.goto(address);
      await firefox.waitFor(
        () => document.querySelector("geodpc-demo")?.shadowRoot.querySelector("canvas")?.width > 100,
      );
      const [shown, requests] = await firefox.evaluate(async () => {
        const demo = document.querySelector("geodpc-demo");
        const reported = new Promise((resolve) =>
          demo.addEventListener(
            "geodpc-result",
            ({ detail }) => detail.result.runs.length === 2 && resolve(detail.result),
          ),
        );
        demo.setAttribute("preset", "thermal");
        // As text, because the driver rounds the last digit of some numbers.
        return [
          JSON.stringify(await reported),
          performance.getEntriesByType("resource").map(({ name }) => name),
        ];
      });
      assert.deepEqual(costs(JSON.parse(shown)), expected("thermal"));
      assert.deepEqual(
        requests.filter((url) => url.startsWith("http")),
        [],
      );
    }
  } finally {
    await firefox.close();
  }
});

test("attributes choose the experiment, the controls and the theme", async (t) => {
  const page = await embed(t, script + example("Attributes"));
  assert.equal((await result(page)).runs.length, 2);
  assert.equal(await page.getByRole("slider").count(), 2);
  const background = () =>
    page.locator(".stage").evaluate((stage) => getComputedStyle(stage).backgroundColor);
  const set = (name, value) =>
    page.locator("geodpc-demo").evaluate((demo, pair) => demo.setAttribute(...pair), [name, value]);
  assert.equal(await background(), "rgb(18, 22, 28)");
  await set("theme", "light");
  assert.equal(await background(), "rgb(255, 255, 255)");
  await set("view", "lab");
  await button(page, "Push +").waitFor();
  await set("preset", "nonesuch");
  await page.getByRole("alert").filter({ hasText: "preset is not one of" }).waitFor();
  assert.match(await page.evaluate(() => window.failures.at(-1)), /preset is not one of/);
});

test("the manual's listener gets results, and the global has the package's calls", async (t) => {
  const page = await embed(t, `${script}${example("Events")}${example("The global")}`);
  await page.locator("#costs", { hasText: "Exact" }).waitFor();
  assert.equal(await page.locator("#cost:not(:empty)").textContent(), String(expected("thermal")[0][1]));
  const names = await page.evaluate(() => Object.keys(window.geodpc).sort());
  assert.deepEqual(names, Object.keys(await import("geodpc")).sort());
});

test("several share a page without touching its styles or address, and a removed one ends its workers", async (t) => {
  const style = "<style>body { font: italic 30px serif; color: red; text-align: right }</style><h2>Mine</h2>";
  const page = await embed(
    t,
    `${style}${script}${script}<geodpc-demo></geodpc-demo><geodpc-demo preset="thermal"></geodpc-demo>`,
  );
  await page.waitForFunction(() => window.results.length === 2);
  const [address, [one, other]] = [page.url(), await page.locator("geodpc-demo").all()];
  await resultOf(page, () => enter(one.getByLabel("σ value"), 0.3));
  assert.equal(await other.getByLabel("σ value").inputValue(), "0.1");
  const styles = (element) => ["fontStyle", "fontSize"].map((name) => getComputedStyle(element)[name]);
  assert.deepEqual(await page.getByText("Mine", { exact: true }).evaluate(styles), ["italic", "45px"]);
  assert.deepEqual(await one.getByRole("heading").evaluate(styles), ["normal", "22px"]);
  assert.equal(
    await page.evaluate(() => document.styleSheets.length + document.adoptedStyleSheets.length),
    1,
  );
  assert.equal(page.url(), address);

  // Moving an element keeps its state.
  await resultOf(page, () => one.evaluate((demo) => document.body.append(demo)));
  assert.equal(await page.getByLabel("σ value").last().inputValue(), "0.3");

  assert.ok(page.workers().length >= 2);
  await page.locator("geodpc-demo").evaluateAll((demos) => demos.map((demo) => demo.remove()));
  for (let tries = 0; tries < 600 && page.workers().length > 0; tries++) await setTimeout(50);
  assert.equal(page.workers().length, 0);
});

test("the Embed button's tag and frame both show what the page showed", async (t) => {
  const page = await open(t);
  await result(page);
  const shown = costs(await resultOf(page, () => enter(page.getByLabel("γ value"), 2)));
  await button(page, "Embed").click();
  const code = (name) => page.getByRole("group", { name }).textContent();
  assert.deepEqual(costs(await result(await embed(t, await code("Tag")))), shown);

  const framed = await open(t, /src="([^"]+)"/.exec(await code("Frame"))[1]);
  assert.deepEqual(costs(await result(framed)), shown);
  assert.equal(await framed.getByRole("navigation").count(), 0);
});
