import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, test } from "node:test";
import { previewRecording, readRecording } from "geodpc";
import { root } from "../../scripts/shell.js";
import { assertRefused } from "../support/checks.js";
import { lines, named, samples, two, u, y } from "../support/logs.js";
import { seeded } from "../support/random.js";

const body = lines((k, u, y) => `${k},${u},${y}`);
const clean = `time,u,y\n${body}\n`;
const comma = (value) => String(value).replace(".", ",");
const at = (k) => `2024-03-05 09:00:${two(k)}`;

/** Each form gives the eight samples, a second apart, with no warning or the one stated. */
function reads(forms) {
  for (const [form, [file, warning, options = named]] of Object.entries(forms)) {
    test(form, () => {
      const log = readRecording(file, options);
      assert.deepEqual([log.recordings, log.sampleTime], [[samples()], 1]);
      if (warning) assert.match(log.warnings.join(), warning);
      else assert.deepEqual(log.warnings, []);
    });
  }
}

describe("leaves out", () =>
  reads({
    "totals with no label": [`${clean},20,178.25`, /row 10/],
    "a summary under the header": [`time,u,y\nMax,5,24.5\nMin,1,20.5\n${body}`, /row 2, 3/],
    "a summary of unknown name under the header": [`time,u,y\nSetpoint,5,24\n${body}`, /row 2/],
    "a summary with no label under the header": [`time,u,y\n,5,24\n${body}`, /row 2/],
    "a subtotal among the rows": [clean.replace("\n4,", "\nSubtotal,8,85\n4,"), /row 6/],
    "a subtotal with no label": [clean.replace("\n4,", "\n,8,85\n4,"), /row 6/],
    "a summary in German": [`${clean}\nMittelwert,2.5,22\nSumme,20,178`, /row 11, 12/],
    "pandas' description": [
      `${clean}count,8,8\nmean,2,22\nstd,1,1\nmin,1,20\n25%,1,21\n50%,2,22\n75%,3,23\nmax,5,24`,
      /summary/,
    ],
    "a summary labelled in a column of text": [
      `rig,time,u,y\n${lines((k, u, y) => `A,${k},${u},${y}`)}\nTotal,,20,178`,
      /row 10/,
    ],
    "a summary labelled at its end": [`time,u,y,note\n${body}\n8,2.5,22,Average`, /row 10/],
    "a message among the rows": [clean.replace("\n4,", "\nHeater on, fan off\n4,"), /row 6/],
    "the second of every row": [
      `time,u,y\n${lines((k, u, y) => `${k},${u},${y}\n${k},${u},${y}`)}`,
      /repeats/,
    ],
    "two of every three rows": [`time,u,y\n${lines((k, u, y) => `${k},${u},${y}\n`.repeat(3))}`, /repeats/],
    "a row that stands twice": [clean.replace("\n2,3,22.25", "$&$&"), /row 5: each repeats/],
    "copies with numbers of their own": [
      `,time,u,y\n${lines((k, u, y) => `${2 * k},${k},${u},${y}\n${2 * k + 1},${k},${u},${y}`)}`,
      /repeats/,
    ],
  }));

test("with no time column, doubled rows and a row of sums are left out, and a rest is kept", () => {
  const doubled = readRecording(`u,y\n${lines((_, u, y) => `${u},${y}\n${u},${y}`)}`, named);
  const summed = readRecording(`u,y\n${lines((_, u, y) => `${u},${y}`)}\n20,178.25`, named);
  for (const log of [doubled, summed])
    assert.deepEqual([log.recordings, log.warnings.length], [[samples()], 1]);
  assert.equal(readRecording(`u,y\n${"0,5\n".repeat(6)}${"1,7\n".repeat(6)}`, named).u.length, 12);
  assert.equal(readRecording("u,y\n0,0\n1,2\n2,4\n3,6", named).u.length, 4);
});

describe("reads", () =>
  reads({
    "a mode named Max": [`mode,time,u,y\n${lines((k, u, y) => `Max,${k},${u},${y}`)}`],
    "a sample that lacks its time": [clean.replace("\n4,", "\n,")],
    "a quotation in a title": [`"Run 3" on rig B\n${clean}`],
    "a quotation in a comment": [`# rig,"A" side\n${clean}# "end`],
    "a title with an open quotation": [`"Run 3\n"time","u","y"\n${body}`],
    "inches and ditto marks in notes": [
      `time,u,y,note\n${lines((k, u, y) => `${k},${u},${y},${k ? '"' : '2" pipe'}`)}`,
    ],
    "lines that are each in quotes": [clean.replace(/.+/g, '"$&"')],
    "a serial monitor's times": [
      lines((k, u, y) => `12:00:0${k}.123 -> ${u},${y}`),
      null,
      { inputs: 1, outputs: 2 },
    ],
    "a serial monitor's greeting and header": [
      `11:59:58.001 -> Ready\n11:59:58.004 -> u\ty\n${lines((k, u, y) => `12:00:0${k}.123 -> ${u}\t${y}`)}`,
    ],
    "a board's own clock before the monitor's": [
      `12:00:00.000 -> t,u,y\n${lines((k, u, y) => `12:00:0${k}.${k % 3}40 -> ${k},${u},${y}`)}`,
    ],
    "labelled values": [lines((k, u, y) => `t:${k},u:${u},y:${y}`)],
    "labelled values in any order": [
      lines((k, u, y) => (k % 2 ? `t=${k} u=${u} y=${y}` : `y=${y} t=${k} u=${u}`)),
    ],
    "labelled values with units": [
      `Starting\n${lines((k, u, y) => `12:00:0${k}.123 -> u: ${u} %\ty: ${y} °C`)}`,
    ],
    "labelled values after a stamp": [lines((k, u, y) => `${at(k)} u=${u}, y=${y}`)],
    "one labelled value on each line": [lines((k, u, y) => `t: ${k}\nu: ${u}\ny: ${y}`)],
    "a JSON object on each line": [lines((k, u, y) => JSON.stringify({ time: at(k), u, y }))],
    "percentages and units": [`time,u,y\n${lines((k, u, y) => `${k},${u}%,${y} °C`)}`],
    "percentages with decimal commas": [`time;u;y\n${lines((k, u, y) => `${k};${u},0 %;${comma(y)}`)}`],
    "R's write.table": [`"time" "u" "y"\n${lines((k, u, y) => `"${k + 1}" ${k} ${u} ${y}`)}`],
    "R's write.table with commas": [`"u","y"\n${lines((k, u, y) => `"${k + 1}",${u},${y}`)}`],
    "R's write.table with stamps and text": [
      `"time" "u" "y" "rig"\n${lines((k, u, y) => `"${k + 1}" ${at(k)} ${u} ${y} "A"`)}`,
    ],
    "long form under any names": [`moment,what,amount\n${lines((k, u, y) => `${k},u,${u}\n${k},y,${y}`)}`],
    "a system log's stamps across the hour": [
      `time,u,y\n${lines((k, u, y) => `Mar 5 ${k < 4 ? `22:59:${56 + k}` : `23:00:0${k - 4}`},${u},${y}`)}`,
    ],
    "R's write.csv2": [`"";"time";"u";"y"\n${lines((k, u, y) => `"${k + 1}";${k};${u};${comma(y)}`)}`],
    "a printed data frame": [`   time  u  y\n${lines((k, u, y) => `${k}   ${k}  ${u}  ${y}`)}`],
    "MATLAB's display of a table": [
      `  time   u    y\n  ____   _   ____\n\n${lines((k, u, y) => `   ${k}   ${u}   ${y}`)}`,
    ],
    "a Markdown table": [`| time | u | y |\n|---|---|---|\n${lines((k, u, y) => `| ${k} | ${u} | ${y} |`)}`],
    "a LabVIEW measurement file": [
      "LabVIEW Measurement\t\nWriter_Version\t2\nDate\t2024/03/05\n***End_of_Header***\t\n\t\nChannels\t2\t\t\nSamples\t8\t8\t\n" +
        `X0\t0,0E+0\t0,0E+0\t\nDelta_X\t1,0\t1,0\t\n***End_of_Header***\t\t\t\nX_Value\tu\ty\tComment\n${lines((k, u, y) => `${k},000000\t${u},000000\t${comma(y)}`)}`,
    ],
    "a data logger's four rows of headings": [
      `"TOA5","rig","CR1000","1","os","prog","2","t"\n"TIMESTAMP","RECORD","u","y"\n"TS","RN","%","Deg C"\n"","","Smp","Avg"\n${lines((k, u, y) => `"${at(k)}",${k},${u},${y}`)}`,
    ],
    "an oscilloscope's settings": [
      `Model,MSO\nSample Interval,1\nRecord Length,8\nProbe,10,10\n\nTIME,u,y\n${body}`,
    ],
    "long form": [`time,tag,value\n${lines((k, u, y) => `${k},u,${u}\n${k},y,${y}`)}`],
    "long form, tag by tag": [
      `Tag;Timestamp;Value;Quality\n${lines((k, u) => `u;${at(k)};${u};Good`)}\n${lines((k, _, y) => `y;${at(k)};${comma(y)};Good`)}`,
    ],
    "long form with no header": [lines((k, u, y) => `${at(k)},u,${u}\n${at(k)},y,${y}`)],
    "long form, read a moment apart": [
      `time,name,value,unit\n${lines((k, u, y) => `${at(k)}.010,u,${u},%\n${at(k)}.03${k},y,${y},K`)}`,
    ],
    "long form with numbered tags": [
      `Date,Time,TagIndex,Val\n${lines((k, u, y) => `3/5/2024,9:00:0${k},7,${u}\n3/5/2024,9:00:0${k},8,${y}`)}`,
      null,
      { inputs: "7", outputs: "8" },
    ],
  }));

for (const units of [
  "minutes,percent,Celsius",
  "Seconds,Litres per minute,deg C",
  "hh:mm:ss,Volt,Grad Celsius",
  "sec,furlongs,stones",
]) {
  test(`the row ${units} is units`, () => {
    const { columns } = previewRecording(`time,u,y\n${units}\n${body}`);
    assert.deepEqual(
      [columns.map(({ name }) => name).join(), columns.map(({ unit }) => unit).join()],
      ["time,u,y", units],
    );
  });
}

for (const word of [
  "Bad",
  "I/O Timeout",
  "Pt Created",
  "[-11059] No Good Data",
  "Störung",
  "ovf",
  "#WERT!",
  "-1.#IND",
  "Err:502",
]) {
  test(`"${word}" is a gap`, () => {
    const log = readRecording(clean.replace("22.25", word), named);
    assert.deepEqual(log.recordings, [samples(0, 2), samples(3)]);
    assert.match(log.warnings.join(), /"y" has no value in row 4/);
  });
}

test("a value of bad quality is a gap", () => {
  const quality = (k) => (k === 2 ? "Bad" : "Good");
  const wide = `time,u,y,Quality\n${lines((k, u, y) => `${k},${u},${y},${quality(k)}`)}`;
  const long = `time,tag,value,status\n${lines((k, u, y) => `${k},u,${u},Good\n${k},y,${y},${quality(k)}`)}`;
  for (const file of [wide, long])
    assert.deepEqual(readRecording(file, named).recordings, [samples(0, 2), samples(3)]);
});

test("switches are 1 and 0", () => {
  for (const [on, off] of [
    ["ON", "OFF"],
    ["TRUE", "FALSE"],
    ["True", "False"],
    ["WAHR", "FALSCH"],
    ["Open", "Closed"],
  ]) {
    assert.deepEqual(readRecording(`u,y\n${on},5\n${off},6\n${on},8`, named).u, [[1], [0], [1]]);
  }
  assert.deepEqual(readRecording("u,y\n40,5\nOFF,6\n60,8", named).u, [[40], [0], [60]]);
});

test("a point that may group thousands is reported", () => {
  assert.match(readRecording("u\ty\n762\t5\n1.220\t6\n", named).warnings.join(), /"1.220".*set decimal/);
  assert.deepEqual(readRecording("u\ty\n762\t5\n1.220\t6\n", { ...named, decimal: "," }).u, [[762], [1220]]);
  assert.deepEqual(readRecording("u\ty\n1.762\t5\n1.220\t6\n", named).warnings, []);
});

test("tags that are written at different times are resampled on request", () => {
  const long = "time,tag,value\n0,u,1\n0.5,y,5\n1.5,y,6\n2,u,2\n2.5,y,7\n3.5,y,8\n";
  const paired = "time,u,time,y\n0,1,0.5,5\n2,2,1.5,6\n,,2.5,7\n,,3.5,8\n";
  const sparse = "time,u,y\n0,1,\n0.5,,5\n1.5,,6\n2,2,\n2.5,,7\n3.5,,8\n";
  assert.equal(previewRecording(sparse).columns[1].kind, "number");
  for (const file of [long, paired]) {
    assertRefused(() => readRecording(file, named), "insufficient-data", /set resample/);
    const { u, y } = readRecording(file, { ...named, resample: 1 });
    assert.deepEqual(
      [u.flat(), y.flat()],
      [
        [1, 2, 2],
        [5.5, 6.5, 7.5],
      ],
    );
  }
});

test("two signals beside a mode are not long form", () => {
  const rows = lines((k, u, y) => `${u},${y},${k < 4 ? "heat" : "cool"}`);
  for (const file of [rows, `x,value,name\n${rows}`]) {
    assert.deepEqual(readRecording(file, { inputs: 0, outputs: 1 }).recordings, [samples()]);
  }
});

test("a preview of long form finds a tag that starts late", () => {
  const tag = (name) => Array.from({ length: 1200 }, (_, k) => `${k},${name},${k % 7}\n`).join("");
  const { columns } = previewRecording(`time,tag,value\n${tag("u")}${tag("y")}`);
  assert.deepEqual(
    columns.map(({ name }) => name),
    ["time", "u", "y"],
  );
});

test("disturbances come with their names, and each sample with its place", () => {
  const file = "t,air,u,y\n0,9,1,5\n1,8,2,6\n2,,3,7\n3,6,4,8\n";
  const first = { u: [[1], [2]], y: [[5], [6]], d: [[9], [8]] };
  const { warnings: _, ...log } = readRecording(file, { ...named, disturbances: "air", locate: true });
  assert.deepEqual(log, {
    ...first,
    recordings: [first, { u: [[4]], y: [[8]], d: [[6]] }],
    names: { u: ["u"], y: ["y"], d: ["air"] },
    sampleTime: 1,
    sources: [
      { file: 0, rows: [2, 3], time: [0, 1] },
      { file: 0, rows: [5], time: [3] },
    ],
  });
});

describe("several logs", () => {
  const logOf = (header, step) => `${header}\n${lines((k, u, y) => `${k * step},${y},${u}`)}`;
  const after = (content, options = named) =>
    readRecording(
      [
        { name: "a.csv", content: clean },
        { name: "b.csv", content },
      ],
      options,
    );

  test("are matched by name, however the columns are chosen", () => {
    for (const options of [named, { inputs: 1, outputs: 2 }]) {
      assert.deepEqual(after(logOf("time,Y (°C),u", 1), options).recordings, [samples(), samples()]);
    }
  });

  test("are refused when a name, a unit or the sample time differs", () => {
    assertRefused(
      () => after(logOf("time,level,u", 1), { inputs: 1, outputs: 2 }),
      "invalid-value",
      /^b.csv: outputs has "y" in the first/,
    );
    assertRefused(
      () => after(logOf("time,y,u", 60)),
      "invalid-value",
      /b.csv has a sample time of 60, and a.csv of 1/,
    );
    assertRefused(
      () => readRecording([logOf("t,y (°C),u", 1), logOf("t,y (°F),u", 1)], named),
      "invalid-value",
      /^file 2: .*one unit/,
    );
    assertRefused(
      () => readRecording([logOf("t (s),y,u", 1), logOf("t (min),y,u", 1)], named),
      "invalid-value",
      /1 min.*1 s/,
    );
  });

  test("may count time in different units, or be resampled to one step", () => {
    assert.equal(readRecording([logOf("t (s),y,u", 2), logOf("millis,y,u", 2000)], named).sampleTime, 2);
    const { recordings, sampleTime } = after(logOf("time,y,u", 2), { ...named, resample: true });
    assert.deepEqual([recordings[0].u.length, recordings[1], sampleTime], [4, samples(), 2]);
  });

  test("go by position, with a warning, where one has no header", () => {
    assert.match(after(body, { inputs: 1, outputs: 2 }).warnings.join(), /^b.csv: .*by position/);
  });
});

describe("says what to do with", () => {
  const sample = (name) => readFileSync(`${root}/tests/formats/${name}.json`);
  const cases = {
    "a PDF": [Buffer.from("%PDF-1.7\n1 0 obj\n2 0 obj\n"), /PDF document.*CSV/],
    "an image": [Buffer.from("\x89PNG\r\n\x1a\n", "latin1"), /an image/],
    "a chart": ['<svg viewBox="0 0 1 1">\n1 2\n3 4\n</svg>', /an image/],
    "a web page": ["<!DOCTYPE html>\n<html>1,2", /web page/],
    results: [JSON.stringify({ seed: 1, fitted: false, runs: [] }, null, 1), /results of an experiment/],
    "a behavior": [sample("behavior-1"), /a behavior.*new Controller/],
    "an experiment": [sample("experiment-1"), /an experiment.*geodpc run/],
    "other bytes": [Uint8Array.from({ length: 256 }, (_, i) => (37 * i) % 256), /not text/],
    "units that change": [
      clean.replace(/,(2\d[.\d]*)$/gm, ",$1 V").replace("23 V", "23 mV"),
      /row 6.*expected a number in V/,
    ],
    "a header that returns in another order": [`${clean}time,y,u\n${body}`, /row 10 names the columns again/],
  };
  for (const [what, [file, message]] of Object.entries(cases)) {
    test(what, () => assertRefused(() => readRecording(file, named), "unreadable", message));
  }
});

test("oddities in any combination leave the samples as they were", () => {
  const random = seeded(5);
  const times = [
    ["time", (k) => [k]],
    ["millis", (k) => [1000 * k + 512]],
    ["Timestamp", (k) => [at(k)]],
    ["stamp", (k) => [`${at(k)} CET`]],
    ["Date Time", (k) => ["05.03.2024", `9:00:${two(k)}`]],
    ["Time", (k) => [`${k} sec`]],
  ];
  for (let i = 0; i < 300; i++) {
    const maybe = () => random.below(3) === 0;
    const [delimiter, [heading, time]] = [random.pick([",", ";", "\t", ", "]), random.pick(times)];
    const number = delimiter.includes(",") || maybe() ? String : comma;
    const [names, unit, gap] = [heading.split(" "), random.pick(["", "", "%", " V"]), maybe()];
    let rows = u.map((_, k) => [...time(gap && k > 4 ? k + 9 : k), u[k] + unit, number(y[k])]);
    if (maybe()) rows.reverse();
    if (maybe()) rows = rows.flatMap((row) => [row, row]);
    const summary = (label) => [...names.map((_, at) => (at ? "" : label)), 5, number(24.5)];
    if (maybe()) rows.unshift(summary("Max"));
    if (maybe()) rows.push(summary(random.pick(["", "Total", "Mittelwert"])));
    const units = maybe() ? [[...names.map(() => "-"), "percent", "Celsius"]] : [];
    const title = random.pick([[], [['"Run 3" on rig B']], [["# rig", '"A" side']], [["Rate", 10], []]]);
    const text = [...title, [...names, "u", "y"], ...units, ...rows]
      .map((row) => row.join(delimiter))
      .join("\n");
    assert.deepEqual(
      readRecording(text, named).recordings,
      gap ? [samples(0, 5), samples(5)] : [samples()],
      text,
    );
  }
});

test("a long log needs little more memory than its samples", () => {
  const program = `import { readRecording } from "geodpc";
    const file = Buffer.from("t,u,y\\n" + Array.from({ length: 400_000 }, (_, k) => k + ",1.5,2" + (k % 9)).join("\\n"));
    console.log(readRecording(file, { inputs: 1, outputs: 2 }).u.length);`;
  const flags = ["--max-old-space-size=100", "--input-type=module", "--eval", program];
  assert.equal(spawnSync(process.execPath, flags, { cwd: root, encoding: "utf8" }).stdout, "400000\n");
});
