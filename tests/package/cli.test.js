import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { identify, init, presets, readRecording, runExperiment, toCsv } from "geodpc";
import { geodpc, scratch, serve } from "../support/cli.js";
import { lag, record } from "../support/plants.js";

await init();

const asJson = (value) => JSON.parse(JSON.stringify(value));
const logOf = ({ u, y }) =>
  toCsv(
    ["time", "heater", "temp"],
    u.map((_, t) => [t, ...u[t], ...y[t]]),
  );

function printed(args, options) {
  const { status, stdout, stderr } = geodpc(args, options);
  assert.equal(status, 0, stderr);
  return stdout;
}

test("run prints what runExperiment returns, for a preset, a file and standard input", (t) => {
  const experiment = { ...presets["double-integrator-0.1"], seed: 7 };
  const expected = asJson(runExperiment(experiment));
  const file = join(scratch(t), "as PowerShell saves it.json");
  writeFileSync(file, `\ufeff${JSON.stringify(experiment)}`, "utf16le");
  assert.deepEqual(JSON.parse(printed(["run", "double-integrator-0.1", "--seed", "7"])), expected);
  assert.deepEqual(JSON.parse(printed(["run", file])), expected);
  assert.deepEqual(JSON.parse(printed(["run", "-"], { input: JSON.stringify(experiment) })), expected);
});

test("run writes CSV in which the user's names stay text", () => {
  const experiment = { ...presets.thermal, names: { u: ["=u"], y: ["y"] }, controllers: [{ name: "=1+1" }] };
  const csv = printed(["run", "-", "--format", "csv"], { input: JSON.stringify(experiment) });
  assert.match(csv, /^run,step,"'=u",y,measured y,reference y\n"'=1\+1",0,/);
  const [run] = runExperiment(experiment).runs;
  const { u, y } = readRecording(csv, { inputs: 2, outputs: 3 });
  assert.deepEqual([u, y], [run.u, run.y]);
});

test("identify takes several logs, and keeps its report off stdout", (t) => {
  const folder = scratch(t);
  const recordings = [record(lag, 150, 0.01, 1), record(lag, 150, 0.01, 2)];
  const files = recordings.map((recording, i) => {
    writeFileSync(join(folder, `${i}.csv`), logOf(recording));
    return join(folder, `${i}.csv`);
  });
  const { stdout, stderr } = geodpc([
    "identify",
    ...files,
    "--inputs",
    "heater",
    "--outputs",
    "2",
    "--past",
    "3",
  ]);
  const names = { u: ["heater"], y: ["temp"] };
  assert.deepEqual(JSON.parse(stdout), asJson(identify({ recordings, names, sampleTime: 1, past: 3 })));
  assert.match(stderr, /heater -> temp: 300 samples, order 1, past 3.*\n.*held-out/);
});

test("identify needs no columns for a log of two signals, and writes its basis as CSV", () => {
  const data = record(lag, 100, 0.01, 1);
  const csv = printed(["identify", "-", "--past=2", "--horizon=3", "--format=csv"], { input: logOf(data) });
  const { u, y } = readRecording(csv, { inputs: "origin", outputs: "basis 1", time: false });
  const { origin, basis } = identify({ ...data, past: 2, horizon: 3 });
  assert.deepEqual([u.flat(), y.flat()], [origin, basis.map((row) => row[0])]);
});

test("help and the version go to stdout", () => {
  assert.match(printed(["--help"]), /serve[\s\S]*run[\s\S]*identify/);
  assert.match(printed(["--version"]), /^\d+\.\d+\.\d+\n$/);
  for (const name of ["serve", "run", "identify", "design", "analyze", "control", "export"])
    assert.ok(printed([name, "--help"]).startsWith(`Usage: geodpc ${name}`));
});

const failures = [
  [[], 2, /no command/],
  [["fly"], 2, /"fly" is not a command/],
  [["run"], 2, /one preset or file/],
  [["run", "thermal", "--fast"], 2, /--fast/],
  [["run", "thermal", "--format", "xml"], 2, /"json" or "csv"/],
  [["run", "thermal", "--seed", "1.5"], 2, /whole number/],
  [["serve", "--port", "70000"], 2, /0 to 65535/],
  [["run", "constructor"], 1, /neither a file nor a preset.*four-tank/],
  [["run", "-"], 1, /stdin: expected an experiment in JSON/, "{"],
  [["run", "-"], 1, /noise/, JSON.stringify({ ...presets.thermal, noise: -1 })],
  [["identify", "nowhere.csv"], 1, /nowhere.csv: there is no such file/],
  [["identify", "."], 1, /folder/],
  [["identify", "-"], 1, /--inputs and --outputs; the columns are 0 "a", 1 "b", 2 "c"/, "a,b,c\n1,2,3\n"],
  [["identify", "-"], 1, /samples/, "a,b\n1,2\n3,5\n"],
];
for (const [args, expected, message, input = ""] of failures) {
  test(`geodpc ${args.join(" ")} fails with ${message}`, () => {
    const { status, stdout, stderr } = geodpc(args, { input });
    assert.deepEqual([status, stdout], [expected, ""]);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /\n\s+at /);
  });
}

test("serve gives the page and nothing else", async (t) => {
  const address = await serve(t);
  const { port } = new URL(address);
  // `fetch` would tidy these paths before sending them.
  const statusOf = (path, method = "GET") =>
    new Promise((resolve, reject) => {
      const done = (response) => resolve(response.resume().statusCode);
      request({ host: "127.0.0.1", port, path, method }, done).on("error", reject).end();
    });

  const outside = [
    "/../cli.js",
    "/%2e%2e/cli.js",
    "/..%2fcli.js",
    "/..\\cli.js",
    "/../../../package.json",
    "/%00",
    "/%",
    "//",
  ];
  for (const path of outside) assert.equal(await statusOf(path), 404, path);
  assert.equal(await statusOf("/", "PUT"), 405);

  const page = await fetch(`${address}?from=a-link`);
  assert.match(page.headers.get("content-type"), /^text\/html/);
  assert.match(await page.text(), /<title>/);

  const second = geodpc(["serve", "--port", port], { timeout: 60_000 });
  assert.equal(second.status, 1);
  assert.match(second.stderr, /in use/);
});
