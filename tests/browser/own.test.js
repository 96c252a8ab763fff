import assert from "node:assert/strict";
import { test } from "node:test";
import { Controller, init } from "geodpc";
import { lag, record } from "../support/plants.js";
import { linkTo } from "./links.js";
import { button, costs, enter, result, resultOf, saved, section, sharedLink, usePage } from "./support.js";

await init();
const open = usePage();

/** A log as a European spreadsheet saves it: semicolons, decimal commas, and offsets in both channels. */
function semicolonLog(samples, names = ["heater", "temperature"], seed = 1) {
  const { u, y } = record(lag, samples, 0.02, seed);
  const rows = u.map(([input], i) => [i / 2, 40 + input, 20 + y[i][0]].join(";").replaceAll(".", ","));
  return `\ufeff${["time", ...names].join(";")}\r\n${rows.join("\r\n")}\r\n`;
}

async function drop(page, files) {
  await result(page);
  const dataTransfer = await page.evaluateHandle((entries) => {
    const transfer = new DataTransfer();
    for (const [name, text] of entries) transfer.items.add(new File([text], name));
    return transfer;
  }, Object.entries(files));
  await page.locator("canvas").first().dispatchEvent("drop", { dataTransfer });
}

/** Clicks, and gives the loops that ran with the tuned options. */
async function tuned(page, action) {
  await button(page, action).click();
  await page.getByText("cost on fitted models").waitFor();
  const [, rho] = /ρ ([^,]+),/.exec(await page.getByText(/^Exact: ρ/).textContent());
  await page.waitForFunction(
    (value) => window.results.at(-1).result.runs[0].options.rho === value,
    Number(rho),
  );
  await section(page, "Save and export");
  return result(page);
}

const finalError = ({ runs: [{ y }], reference }) => Math.abs(y.at(-1)[0] - reference.y.at(-1)[0]);

test("a dropped semicolon file becomes a tuned closed loop, which saves and loads again", async (t) => {
  const page = await open(t);
  await drop(page, { "heater.csv": semicolonLog(400) });
  assert.equal(await page.getByLabel("Use of heater").inputValue(), "input");
  assert.equal(await page.getByLabel("Use of temperature").inputValue(), "output");
  const loops = await tuned(page, "Identify and tune");
  assert.ok(loops.fitted && loops.runs.every(({ status }) => status === "completed"));
  const step = Math.abs(loops.reference.y[0][0] - loops.runs[0].y[0][0]);
  assert.ok(finalError(loops) < 0.1 * step, `an error of ${finalError(loops)} after a step of ${step}`);
  await page.getByText("a rehearsal, not proof").waitFor();
  await page.getByText(/The fit is 9\d/).waitFor();

  const experiment = await saved(page, button(page, "Save experiment"));
  const behavior = await saved(page, button(page, "Save behavior"));
  assert.ok(new Controller(JSON.parse(behavior.buffer)));

  const fresh = await open(t);
  await result(fresh);
  const load = async (file) => {
    await button(fresh, "Your data…").click();
    await fresh.getByLabel("Drop a file here").setInputFiles({ ...file, mimeType: "application/json" });
  };
  assert.deepEqual(costs(await resultOf(fresh, () => load(experiment))), costs(loops));
  assert.ok((await resultOf(fresh, () => load(behavior))).fitted);
  await fresh.getByRole("heading", { name: "behavior.json" }).waitFor();
});

test("inputs far outside the recording are pointed out, until limits hold them", async (t) => {
  const { u, y } = record(lag, 300, 0.02, 1);
  const experiment = { version: 1, seed: 1, recordings: [{ u, y }], reference: { y: 100 } };
  const shown = async (changes) => {
    const page = await open(t, linkTo("experiment", { experiment: { ...experiment, ...changes } }));
    await result(page);
    return page.getByRole("status").filter({ hasText: "a rehearsal" }).textContent();
  };
  assert.match(await shown({}), /far outside the recorded range of input/);
  assert.doesNotMatch(await shown({ limits: { u: { min: -1, max: 1 } } }), /far outside|flatters/);
  const controllers = [{ method: "exact" }, { method: "deepc" }];
  assert.match(await shown({ identify: { estimator: "model" }, controllers }), /flatters Exact/);
});

test("several files are several recordings", async (t) => {
  const page = await open(t);
  await drop(page, { "a.csv": semicolonLog(200), "b.csv": semicolonLog(150, undefined, 2) });
  await button(page, "Identify and tune").click();
  await page.getByText("only 350 recorded samples").waitFor();
  assert.equal(await page.getByRole("heading", { level: 2 }).textContent(), "a.csv, b.csv");
});

test("column names stay text, on the page and in saved files", async (t) => {
  const page = await open(t);
  const names = ["=1+1", "<img src=x onerror=alert(1)>"];
  await drop(page, { "<b>log</b>.csv": semicolonLog(300, names) });
  await tuned(page, "Identify and tune");
  await page.getByText(`Output: ${names[1]}`).first().waitFor();
  assert.equal(await page.locator("img, b").count(), 0);
  const csv = (await saved(page, button(page, "Results as CSV"))).buffer.toString();
  assert.match(csv, /^run,step,"?'=1\+1/);
  assert.doesNotMatch((await saved(page, button(page, "Save as SVG").first())).buffer.toString(), /<img/);
});

test("data that cannot be used is explained, and changes nothing", async (t) => {
  const page = await open(t);
  await result(page);
  const link = await sharedLink(page);
  await button(page, "Your data…").click();
  const problem = (text) => page.getByRole("dialog").getByRole("alert").filter({ hasText: text }).waitFor();
  await enter(
    page.getByLabel("Or paste it"),
    `u,y\n${Array.from({ length: 200 }, (_, i) => `1,${Math.sin(i)}`).join("\n")}`,
  );
  await page.getByLabel("Use of u").waitFor();
  await button(page, "Identify and tune").click();
  await problem(/constant/);
  await enter(page.getByLabel("Or paste it"), '{ "version": 1, "plant": ');
  await problem(/not a saved experiment/);
  await button(page, "Close").click();
  assert.equal(await sharedLink(page), link);
});

test("a recording too large for a link is offered as a file", async (t) => {
  const page = await open(t);
  await drop(page, { "long.csv": semicolonLog(4000) });
  await button(page, "Identify and tune").click();
  await page.getByText("too large for a link").waitFor();
  const { recordings } = JSON.parse((await saved(page, button(page, "Save the experiment"))).buffer);
  assert.equal(recordings[0].u.length, 4000);
});

test("of a very long log the page keeps the estimate, made from all of it", async (t) => {
  const page = await open(t);
  await drop(page, { "week.csv": semicolonLog(25_000) });
  await button(page, "Identify and tune").click();
  await page.getByText("only 25,000 recorded samples").waitFor();
  await page.getByText("This log is long").waitFor();
  assert.equal(await page.getByRole("slider", { name: "Horizon" }).count(), 0);
});

test("a typed plant is recorded, tuned and controlled, and a faulty matrix is named", async (t) => {
  const page = await open(t);
  await result(page);
  await button(page, "Your plant…").click();
  const box = (label) => page.getByRole("dialog").getByLabel(label, { exact: true });
  await enter(box("A"), "[[ 0.   1. ]\n [-1.  -0.4]]");
  await enter(box("B"), "[0; 1; 2]");
  await page.getByLabel("Continuous time").check();
  await enter(box("Sample time"), 0.5);
  await enter(box("Noise σ"), 0.02);
  await button(page, "Record and control it").click();
  await page
    .locator(".field", { has: page.getByLabel("B", { exact: true }) })
    .getByText(/expected/)
    .waitFor();

  await enter(box("B"), "[0; 1]");
  const matrices = await tuned(page, "Record and control it");
  assert.ok(!matrices.fitted && finalError(matrices) < 0.1 * Math.abs(matrices.reference.y[0][0]));

  // The same plant as a transfer function, under the same settings, gives the same loop.
  await button(page, "Your plant…").click();
  await page.getByLabel("Transfer function").check();
  await enter(box("Numerator"), "1");
  await enter(box("Denominator"), "[1 0.4 1]");
  await page.getByLabel("Keep the present settings").check();
  const fraction = await resultOf(page, () => button(page, "Record and control it").click());
  assert.ok(Math.abs(fraction.runs[0].cost / matrices.runs[0].cost - 1) < 1e-6);
});
