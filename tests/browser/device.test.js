import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { readRecording } from "geodpc";
import { emulatePort } from "./port.js";
import { alert, box, step } from "./steps.js";
import { button, enter, saved, usePage } from "./support.js";

const open = usePage();

const heaters = (page) => page.evaluate(() => window.board.heaters);
const commands = (page) => page.evaluate(() => window.board.commands);

async function connect(t, firmware = "tclab") {
  const page = await open(t, "#v1/device", { prepare: (one) => one.addInitScript(emulatePort, firmware) });
  await box(page, firmware === "tclab" ? "TCLab" : "Any Arduino").check();
  await button(page, "Connect").click();
  await button(page, "Disconnect").waitFor();
  return page;
}

async function startTest(page, sampleTime) {
  await step(page, "Test");
  await enter(box(page, "Sample time (s)"), sampleTime);
  await button(page, "Start the test").click();
}

/** A TCLab in the middle of a test, with its first heater on. */
async function heating(t, sampleTime = 0.05) {
  const page = await connect(t);
  for (const sensor of ["T1", "T2"]) await enter(box(page, `${sensor} cut-off above`), 60);
  await enter(box(page, "Lowest Q1"), 10);
  await startTest(page, sampleTime);
  await page.waitForFunction(
    (least) => window.board.commands.filter((one) => /^Q1 [1-9]/.test(one)).length >= least,
    sampleTime < 1 ? 12 : 1,
  );
  return page;
}

async function logOf(page, name = "Test 1") {
  const { buffer } = await saved(page, button(page, `Download ${name}`));
  const [header, ...lines] = buffer.toString().trim().split("\n");
  return { buffer, header, rows: lines.map((line) => line.split(",").map(Number)) };
}

async function assertLogSurvives(page) {
  await page.reload();
  const { header, rows } = await logOf(page);
  assert.equal(header, "Time (s),Q1,Q2,T1,T2,Late (s)");
  assert.ok(rows.length >= 10, `${rows.length} rows`);
  assert.deepEqual(rows[0].slice(1, 5), [10, 0, 21, 21]);
  return rows;
}

// These mostly wait for a board, so they wait together.
describe("an emulated board", { concurrency: 3 }, () => {
  test("nothing is driven before limits and cut-offs are set, or outside the limits", async (t) => {
    const page = await connect(t);
    await alert(page, "T1 cut-off above must be set");
    await step(page, "Test");
    assert.ok(await button(page, "Start the test").isDisabled());
    await step(page, "Connect");
    for (const sensor of ["T1", "T2"]) await enter(box(page, `${sensor} cut-off above`), 60);
    await enter(box(page, "Highest Q1"), 120);
    await alert(page, "the board takes no more than 100");
    await enter(box(page, "Highest Q1"), "49,5");
    await step(page, "Test");
    await enter(box(page, "Step Q1 to"), 50);
    await alert(page, "Step Q1 to is 50; expected 0 to 49.5");
    assert.ok(await button(page, "Start the test").isDisabled());
    assert.deepEqual(
      (await commands(page)).filter((one) => /^Q. [^0]/.test(one)),
      [],
    );
    assert.equal(await page.evaluate(() => window.board.baudRate), 115200);
  });

  test("Stop turns the heaters off from any step, and nothing follows it", async (t) => {
    const page = await heating(t);
    await step(page, "Connect");
    assert.ok(await box(page, "Highest Q1").isDisabled());
    await button(page, "Stop").click();
    assert.deepEqual(await heaters(page), [0, 0]);
    await page.getByRole("status").getByText("You pressed Stop. The board is off.").waitFor();
    assert.deepEqual(await heaters(page), [0, 0]);
    await button(page, "Disconnect").click();
    await page.waitForFunction(() => !window.board.isOpen);
    await step(page, "Test");
    await assertLogSurvives(page);
  });

  const faults = {
    "a cut-off": [
      () => Object.assign(window.board, { temperature: 61 }) && 0,
      /T1 read 61, and its cut-off is 60\. The board is off/,
    ],
    "a loose sensor": [
      () => Object.assign(window.board, { temperature: -50 }) && 0,
      /working sensor cannot give\. The board is off/,
    ],
    "a silent board": [
      () => Object.assign(window.board, { fault: "silent" }) && 0,
      /went silent.*unplug its power/,
    ],
    "a garbled board": [
      () => Object.assign(window.board, { fault: "garbled" }) && 0,
      /garbled.*unplug its power/,
    ],
  };
  for (const [name, [cause, reason]] of Object.entries(faults)) {
    test(`${name} turns the heaters off and says why, and the log survives`, async (t) => {
      const page = await heating(t);
      await page.evaluate(cause);
      await alert(page, reason);
      assert.deepEqual(await heaters(page), [0, 0]);
      const rows = await assertLogSurvives(page);
      await alert(page, reason);
      if (name === "a cut-off") assert.deepEqual(rows.at(-1).slice(1, 4), [0, 0, 61]);
    });
  }

  test("an unplugged cable is reported, and connecting again turns the heaters off", async (t) => {
    const page = await heating(t);
    await page.evaluate(() => window.board.unplug());
    await alert(page, /unplugged.*may still be heating/);
    await step(page, "Connect");
    await button(page, "Connect").click();
    await button(page, "Disconnect").waitFor();
    assert.deepEqual(await heaters(page), [0, 0]);
    await step(page, "Test");
    await assertLogSurvives(page);
  });

  test("a closed tab turns the heaters off, and the next visit has the log and says why it ended", async (t) => {
    const page = await heating(t);
    const next = await page.context().newPage();
    await Promise.all([page.waitForEvent("close"), page.close({ runBeforeUnload: true })]);
    await next.goto(page.url());
    await alert(next, "The page was closed");
    assert.equal(await next.evaluate(() => localStorage.getItem("heaters")), "0,0");
    await assertLogSurvives(next);
  });

  test("leaving for another view turns the heaters off, and frees the port", async (t) => {
    const page = await heating(t);
    await page.getByRole("link", { name: "Geometry" }).click();
    await page.waitForFunction(() => !window.board.isOpen);
    assert.deepEqual(await heaters(page), [0, 0]);
    await page.getByRole("link", { name: "Device" }).click();
    await alert(page, "left for another view");
  });

  test("the cut-off is watched between slow samples", async (t) => {
    const page = await heating(t, 100);
    await page.evaluate(faults["a cut-off"][0]);
    await alert(page, "Cut-off");
    assert.equal((await logOf(page)).rows.length, 1);
  });

  test("the clock holds where the page's timers are held back, and a late sample shows", async (t) => {
    const page = await heating(t);
    await page.evaluate(() => {
      // As in a tab that has long been hidden.
      const { setTimeout, setInterval, requestAnimationFrame } = window;
      window.timers = { setTimeout, setInterval, requestAnimationFrame };
      for (const name in window.timers) window[name] = () => 0;
      window.board.commands.length = 0;
    });
    while ((await commands(page)).length < 40) await new Promise((resolve) => setTimeout(resolve, 100));
    await page.evaluate(() => {
      Object.assign(window, window.timers);
      for (const end = performance.now() + 400; performance.now() < end; );
      window.board.commands.length = 0;
    });
    // On a busy machine an earlier sample was late too, so the message alone does not show that this one is in.
    await page.waitForFunction(() => window.board.commands.length >= 12);
    await page.getByText(/came late, by up to .* could not be taken/).waitFor();
    await button(page, "Stop").click();
    const { rows } = await logOf(page);
    assert.ok(rows.every(([time]) => Math.abs(time / 0.05 - Math.round(time / 0.05)) < 1e-9));
    const late = rows.findIndex((row, i) => i > 0 && row.at(-1) >= 0.3);
    assert.ok(rows[late][0] - rows[late - 1][0] >= 0.3, "the log's time shows the hole");
  });

  test("the plain protocol names its own channels, and a watchdog that tripped is reported", async (t) => {
    const page = await connect(t, "arduino");
    await alert(page, "Lowest pump must be set");
    const limits = { "Lowest pump": 5, "Highest pump": 80, "level cut-off above": 90 };
    for (const [label, value] of Object.entries(limits)) await enter(box(page, label), value);
    await startTest(page, 0.05);
    await page.waitForFunction(() => window.board.heaters[0] === 50);
    await page.evaluate(() => Object.assign(window.board, { tripped: true }) && 0);
    await alert(page, /watchdog.*The board is off/);
    assert.equal((await logOf(page)).header, "Time (s),pump,level,Late (s)");
  });
});

test("without Web Serial, the simulated TCLab goes from a test to a loop that holds 45 and 35 °C", async (t) => {
  const prepare = (one) =>
    one.addInitScript(() => Object.defineProperty(navigator, "serial", { value: undefined }));
  const page = await open(t, "#v1/device", { prepare });
  await box(page, "TCLab").check();
  await page.getByText("cannot reach a serial port").waitFor();
  await box(page, "Simulated TCLab").check();
  await button(page, "Connect").click();
  for (const sensor of ["T1", "T2"]) await enter(box(page, `${sensor} cut-off above`), 80);
  await step(page, "Test");
  await box(page, "Speed of the simulation").selectOption("1000");
  await button(page, "Start the test").click();
  await page.getByRole("status").getByText("The test is complete.").waitFor();
  const log = readRecording((await logOf(page)).buffer, { inputs: ["Q1", "Q2"], outputs: ["T1", "T2"] });
  assert.deepEqual([log.sampleTime, log.u.length, log.warnings], [2, 610, []]);

  // At rest, the makers' equations give T1 a gain of (200/5720) · 120/7 from Q1.
  await step(page, "Model");
  const gain = await page.getByRole("row", { name: "Q1 → T1" }).getByRole("cell").first().textContent();
  assert.ok(Math.abs(Number.parseFloat(gain) / 0.5994 - 1) < 0.05, gain);
  await step(page, "Margins");
  await page.getByText("Phase margin").waitFor();

  await step(page, "Run");
  await enter(box(page, "Hold T1 at"), 85);
  await alert(page, "past the cut-off");
  await enter(box(page, "Hold T1 at"), 45);
  await enter(box(page, "Hold T2 at"), 35);
  await button(page, "Close the loop").click();
  let rows = [];
  while (rows.length < 600) {
    await page.waitForTimeout(500);
    ({ rows } = await logOf(page, "Loop 2"));
  }
  await button(page, "Stop").click();
  assert.ok(rows.every(([, ...rest]) => rest.slice(0, 2).every((power) => power >= 0 && power <= 100)));
  for (const [, , , T1, T2] of rows.slice(-100)) {
    assert.ok(Math.abs(T1 - 45) < 0.7 && Math.abs(T2 - 35) < 0.7, `${T1} and ${T2}`);
  }
});
