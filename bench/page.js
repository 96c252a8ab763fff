// The page's weight and responsiveness, in headless Chromium. Build first: npm run build.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { presets } from "geodpc";
import { root } from "../scripts/shell.js";
import { launchChromium } from "../tests/support/chromium.js";
import { serveFolder } from "../tests/support/serve.js";
import { figure, median, printMachine, printTable, quantile } from "./report.js";

const folder = join(root, "pkg/dist/www");
const [browser, server] = await Promise.all([launchChromium(), serveFolder(folder)]);
const ms = (time) => `${figure(time)} ms`;

/** Runs in the page before its scripts. */
function instrument() {
  Object.assign(window, { longTasks: [], results: 0 });
  new PerformanceObserver((list) => {
    window.longTasks.push(...list.getEntries().map(({ duration }) => duration));
  }).observe({ type: "longtask" });
  addEventListener("geodpc-result", () => window.results++);
  // Curves are the only paths that a chart strokes two or more pixels wide.
  const { stroke } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.stroke = function (...path) {
    if (this.lineWidth >= 2) {
      window.firstCurve ??= performance.now();
      window.onCurve?.();
    }
    return stroke.apply(this, path);
  };
}

/** A page with an empty cache, settled on its first result, and the files that it asked for. */
async function open() {
  const context = await browser.newContext({ viewport: { width: 1280, height: 720 } });
  const files = new Set();
  context.on("request", (request) => files.add(request.url().slice(server.url.length) || "index.html"));
  const page = await context.newPage();
  page.setDefaultTimeout(600_000);
  await page.addInitScript(instrument);
  // A new browser window keeps the processor busy for a while, which is no part of loading a page.
  await page.waitForTimeout(1500);
  await page.goto(server.url);
  await settle(page, () => {}, 0);
  return { page, files };
}

/** Acts, waits for the next result, and gives the long tasks on the way. */
async function settle(page, action, from) {
  const before = from ?? (await page.evaluate(() => window.longTasks.splice(0) && window.results));
  await action();
  await page.waitForFunction((count) => window.results > count, before, { polling: 100 });
  return page.evaluate(() => window.longTasks);
}

/** Runs in the page: from each move of the slider to the frame that shows its curves. */
async function dragLatencies(slider) {
  const latencies = [];
  for (let position = -2.5; position < -0.5; position += 0.05) {
    const redrawn = new Promise((resolve) => Object.assign(window, { onCurve: resolve }));
    const start = performance.now();
    slider.value = position;
    slider.dispatchEvent(new Event("input"));
    await redrawn;
    await new Promise(requestAnimationFrame);
    latencies.push(performance.now() - start);
  }
  return latencies;
}

async function loading() {
  const times = [];
  let size = 0;
  for (let round = 0; round < 7; round++) {
    const { page, files } = await open();
    times.push(await page.evaluate(() => window.firstCurve));
    size = [...files].reduce((sum, name) => sum + gzipSync(readFileSync(join(folder, name))).length, 0);
    await page.context().close();
  }
  const whole = (name) => `${figure(gzipSync(readFileSync(join(folder, name))).length / 1000)} kB`;
  printTable(
    "Loading",
    ["", "measured", "target"],
    [
      ["first chart, median of 7 cold loads", ms(median(times)), "1,000 ms"],
      ["first view, gzipped", `${figure(size / 1000)} kB`, "527 kB"],
      ["embed script, gzipped", whole("geodpc.embed.js"), ""],
      ["offline file, gzipped", whole("geodpc-offline.html"), ""],
    ],
  );
}

const longest = (tasks) => (tasks.length === 0 ? "none" : `${tasks.length}, up to ${ms(Math.max(...tasks))}`);

async function dragging(page) {
  const rows = [];
  for (const name of Object.keys(presets).slice(0, 4).reverse()) {
    await settle(page, () => page.getByLabel("Preset").selectOption(name));
    let times;
    const tasks = await settle(page, async () => {
      times = await page.getByRole("slider", { name: /Radius/ }).evaluate(dragLatencies);
    });
    rows.push([name, ms(median(times)), ms(quantile(times, 0.95)), longest(tasks)]);
  }
  printTable(
    "Dragging ρ (target: 50 ms)",
    ["preset", "median", "95th percentile", "tasks over 50 ms"],
    rows.reverse(),
  );
}

async function computing(page) {
  const click = (role, name) => () => page.getByRole(role, { name, exact: true }).click();
  const actions = {
    tune: click("button", "Tune from the data"),
    Lab: click("link", "Lab"),
    "200 seeds": click("link", "Many seeds"),
    sweep: click("radio", "ρ and noise"),
    Geometry: click("link", "Geometry"),
    Lessons: click("link", "Lessons"),
    Paper: click("link", "Paper"),
  };
  const rows = [];
  for (const [name, action] of Object.entries(actions)) {
    const start = performance.now();
    const tasks = await settle(page, action);
    rows.push([name, `${((performance.now() - start) / 1000).toFixed(1)} s`, longest(tasks)]);
  }
  printTable("While computing, on the double integrator", ["", "until done", "tasks over 50 ms"], rows);
}

try {
  printMachine();
  console.log(`Chromium ${browser.version()}`);
  await loading();
  const { page } = await open();
  await dragging(page);
  await computing(page);
} finally {
  await browser.close();
  server.close();
}
