import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before } from "node:test";
import { root } from "../../scripts/shell.js";
import { launchChromium } from "../support/chromium.js";
import { serveFolder } from "../support/serve.js";

export const dist = join(root, "pkg/dist");

/** Runs in the page before its scripts: keeps what every element reports. */
function recordEvents() {
  window.results = [];
  window.failures = [];
  addEventListener("geodpc-result", ({ detail }) => window.results.push(detail));
  addEventListener("geodpc-error", ({ detail }) => window.failures.push(detail.message));
}

/**
 * Serves the built page under a sub-path for one test file, and gives `open(test, address, options)`.
 * A page fails its test if it throws, or asks for anything from another origin.
 */
export function usePage() {
  let browser;
  let server;
  before(async () => {
    [browser, server] = await Promise.all([launchChromium(), serveFolder(join(dist, "www"), "/some/path/")]);
  });
  after(async () => {
    await browser.close();
    server.close();
  });

  return async function open(test, address = "", { prepare, ...options } = {}) {
    const url = new URL(address, server.url);
    const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
    const page = await context.newPage();
    const faults = [];
    page.setDefaultTimeout(Number(process.env.BROWSER_TIMEOUT ?? 120_000));
    page.on("pageerror", (error) => faults.push(error.stack));
    context.on("request", (request) => {
      const asked = new URL(request.url());
      if (asked.protocol.startsWith("http") && asked.origin !== url.origin)
        faults.push(`request to ${asked}`);
    });
    test.after(async () => {
      await context.close();
      assert.deepEqual(faults, []);
    });
    await page.addInitScript(recordEvents);
    await prepare?.(page);
    await page.goto(url.href);
    return page;
  };
}

/** The newest result that the page has reported, once there is one. */
export async function result(page) {
  await page.waitForFunction(() => window.results.length > 0);
  return page.evaluate(() => window.results.at(-1).result);
}

/** The result that follows an action. */
export async function resultOf(page, action) {
  await page.evaluate(() => window.results.splice(0));
  await action();
  return result(page);
}

/** Types into a box as a user would, and confirms. */
export async function enter(box, text) {
  await box.fill(String(text));
  await box.blur();
}

/** The file that a click saves. */
export async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return { name: download.suggestedFilename(), buffer: readFileSync(await download.path()) };
}

export const button = (scope, name) => scope.getByRole("button", { name, exact: true });

export const section = (page, name) => page.locator("summary", { hasText: name }).click();

export const costs = ({ runs }) => runs.map(({ name, cost }) => [name, cost]);

/** The link that the Share button gives. */
export async function sharedLink(page) {
  await button(page, "Share").click();
  const link = await page.getByRole("group", { name: "Link" }).textContent();
  await button(page, "Close").click();
  return link;
}
