// The embedding manual's examples, inside the tools that they are for.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/shell.js";
import { example, site } from "./manual.js";
import { result, resultOf, usePage } from "./support.js";

const open = usePage();

const needs = (...command) => ({
  skip:
    spawnSync(command[0], [...command.slice(1), "--version"]).status !== 0 &&
    `${command[0]} is not installed`,
});

function runIn(cwd, program, ...args) {
  const { status, stderr } = spawnSync(program, args, { cwd, encoding: "utf8" });
  assert.equal(status, 0, stderr);
}

async function assertLive(page) {
  const before = (await result(page)).runs[0].cost;
  const { runs } = await resultOf(page, () =>
    page.getByRole("slider", { name: /noise/i }).press("ArrowRight"),
  );
  assert.notEqual(runs[0].cost, before);
  assert.ok((await page.locator("canvas").first().boundingBox()).width > 200);
}

test("reveal.js: the demo is live on its slide, and its keys do not turn the page", async (t) => {
  const { folder, address } = site(t, { "index.html": example("reveal.js") });
  for (const file of ["reveal.js", "reveal.css"])
    cpSync(join(root, "node_modules/reveal.js/dist", file), join(folder, file));
  const page = await open(t, address());
  await page.waitForFunction(() => window.Reveal.isReady());
  await page.keyboard.press("ArrowRight");
  await assertLive(page);
  assert.equal(await page.evaluate(() => window.Reveal.getIndices().h), 1);
});

test("Jupyter: the demo is live in an executed notebook", needs("jupyter", "nbconvert"), async (t) => {
  const cell = {
    cell_type: "code",
    id: "demo",
    metadata: {},
    execution_count: null,
    outputs: [],
    source: example("Jupyter"),
  };
  const notebook = JSON.stringify({ nbformat: 4, nbformat_minor: 5, metadata: {}, cells: [cell] });
  const { folder, address } = site(t, { "index.ipynb": notebook });
  const offline = ["require_js_url", "mathjax_url"].map((name) => `--HTMLExporter.${name}=data:,`);
  runIn(folder, "jupyter", "nbconvert", "--execute", "--to", "html", ...offline, "index.ipynb");
  await assertLive(await open(t, address()));
});

test("Quarto: the demo is live in a rendered page", needs("quarto"), async (t) => {
  const { folder, address } = site(t, { "index.qmd": example("Quarto") });
  runIn(folder, "quarto", "render", "index.qmd");
  await assertLive(await open(t, address()));
});
