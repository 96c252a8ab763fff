import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { previewRecording, readColumns, readRecording } from "geodpc";
import { assertClose, assertRefused } from "../support/checks.js";
import { lines, named, samples, two } from "../support/logs.js";

/** Two samples are lost after the fifth. */
const tick = (k) => (k < 5 ? k : k + 2);
const split = [samples(0, 5), samples(5)];
const logOf = (header, time) => `${header},u,y\n${lines((k, u, y) => `${time(tick(k))},${u},${y}`)}`;
const reversed = (log) => [log.split("\n")[0], ...log.split("\n").slice(1).reverse()].join("\n");

function findsGap(log, step) {
  const forwards = readRecording(log, named);
  assert.deepEqual([forwards.recordings, forwards.sampleTime], [split, step]);
  assert.match(forwards.warnings.join(), /jumps at row 7/);
  const backwards = readRecording(reversed(log), named);
  assert.deepEqual([backwards.recordings, backwards.sampleTime], [split, step]);
  assert.match(backwards.warnings.join(), /backwards/);
}

describe("a gap shows, oldest or newest first, in a column named", () => {
  const names =
    "t,T,millis,epoch,ts,tout,ElapsedTime,Test Time (s),t_ms,X_Value,Zeit [s],runtime,Uptime,secs,Laufzeit,TOW,";
  for (const name of names.split(","))
    test(`"${name}"`, () =>
      findsGap(
        logOf(name, (k) => 100 + 5 * k),
        5,
      ));

  test("like time, wherever it stands", () => {
    for (const name of ["ts", "tout", "Test Time (s)"])
      findsGap(`u,y,${name}\n${lines((k, u, y) => `${u},${y},${2 * tick(k)}`)}`, 2);
  });

  test("like time, beside a count of the rows", () =>
    findsGap(`n,t,u,y\n${lines((k, u, y) => `${k},${tick(k)},${u},${y}`)}`, 1));
});

describe("a gap shows, oldest or newest first, in stamps such as", () => {
  const forms = [
    [(k) => `${k} sec`, 1],
    [(k) => `${k / 2} min`, 30],
    [(k) => `${20 * k}ms`, 0.02],
    [(k) => `Mar  5 23:00:${two(k)}`, 1],
    [(k) => `Tue Mar 5 23:${two(k)}:00 CET 2024`, 60],
    [(k) => `"Tue, 05 Mar 2024 23:${two(k)}:00 GMT"`, 60],
    [(k) => `Tue Mar 05 2024 23:${two(k)}:00 GMT+0100 (Central European Standard Time)`, 60],
    [(k) => `20240305 23${56 + Math.floor(k / 6)}${two((10 * k) % 60)}`, 10],
    [(k) => `20240305T23${two(k)}00Z`, 60],
    [(k) => `2024030523${56 + Math.floor(k / 6)}${two((10 * k) % 60)}`, 10],
    [(k) => (k < 3 ? `202403${29 + k}` : `202404${two(k - 2)}`), 86_400],
    [(k) => `2024-03-05_23-${two(k)}-00`, 60],
    [(k) => `5.3.2024 9.${two(k)}.00`, 60],
    [(k) => `23:00:00:${k}00`, 0.1],
    [(k) => `2024-03-05 23:00:00.00${k}`, 0.001],
    [(k) => `2024-03-05T23:00:${two(k)}.123456789+05:30`, 1],
    [(k) => `2024-03-05 23:${two(k)}:00 CET`, 60],
    [(k) => `2024-03-31 ${k < 2 ? `0${k}:00 CET` : `${two(k + 1)}:00 CEST`}`, 3600],
    [(k) => `2024-03-05 23:${two(k)}:00 +0100 CET`, 60],
    [(k) => `2024-03-05 23:${two(k)}:00 Europe/Berlin`, 60],
    [(k) => `3/5/2024 ${k < 2 ? `11:${58 + k}:00 a.m.` : `12:${two(k - 2)}:00 p. m.`}`, 60],
    [(k) => `05-Mar-24 23:${two(k)}:00`, 60],
    [(k) => `24-03-${two(k + 1)} 09:00`, 86_400],
    [(k) => (45_356 + k / 24).toFixed(4), 3600],
    [(k) => `05MAR2024:23:${two(k)}:00`, 60],
    [(k) => `5. März 2024 23:${two(k)}`, 60],
    [(k) => `2024年3月5日 23:${two(k)}`, 60],
    [(k) => `23:${two(k)}:00 05/03/2024`, 60],
    [(k) => (k < 2 ? `0 days 23:${58 + k}:00` : `1 days 00:${two(k - 2)}:00`), 60],
    [(k) => (k < 2 ? `59:${58 + k}.5` : `00:${two(k - 2)}.5`), 1],
    [(k) => (k < 2 ? `12:${58 + k}:00` : `01:${two(k - 2)}:00`), 60],
    [(k) => (45_356.375 + k / 1440).toFixed(8), 60],
    [(k) => (45_356.375 + k / 8640).toFixed(5), 10],
    [(k) => 45_356 + k / 24, 3600],
    [(k) => 739_316.5 + k / 86_400, 1],
    [(k) => (1_709_679_600 + k / 1000).toFixed(3), 0.001],
    [(k) => 45_356 + k / 10, 0.1],
  ];
  for (const [stamp, step] of forms) test(String(stamp(1)), () => findsGap(logOf("time", stamp), step));
});

describe("a gap of days shows in a stamp that is spread over", () => {
  const day = (k) => (k < 5 ? 5 : 8);
  const forms = {
    "Date,Time": (k) => `2024-03-0${day(k)},09:0${k}`,
    "Time,Date": (k) => `9:0${k}:00 AM,3/${day(k)}/2024`,
    "Datum,Uhrzeit": (k) => `0${day(k)}.03.2024,09:0${k}:00`,
    "date,time": (k) => `2024030${day(k)},090${k}00`,
    "Date,Time,Millitm": (k) => `2024-03-0${day(k)},09:0${k}:00,40`,
    "Year,Month,Day,Hour,Minute": (k) => `2024,3,${day(k)},9,${k}`,
  };
  for (const [header, stamp] of Object.entries(forms)) {
    test(header, () => findsGap(`${header},u,y\n${lines((k, u, y) => `${stamp(k)},${u},${y}`)}`, 60));
  }

  test("two columns of which the header names one", () => {
    findsGap(`time u y\n${lines((k, u, y) => `2024-03-0${day(k)} 09:0${k}:00 ${u} ${y}`)}`, 60);
  });
});

test("two rows show a gap of days, unless they lie whole hours apart", () => {
  const read = (clock) =>
    readRecording(`Date,Time,u,y\n2024-03-05,09:01,2,6\n2024-03-08,${clock},3,7`, named);
  assert.deepEqual([read("09:02").recordings.length, read("09:02").sampleTime], [2, 60]);
  assert.deepEqual([read("09:01").recordings.length, read("09:01").sampleTime], [1, 3 * 86_400]);
});

test("a log with a sample every twelve hours is read forwards", () => {
  const log = `Date,Time,u,y\n${lines((k, u, y) => `2024-03-0${1 + (k >> 1)},${k % 2 ? 21 : "09"}:00,${u},${y}`)}`;
  for (const time of [undefined, "Time", "Date"]) {
    const { recordings, sampleTime, warnings } = readRecording(log, { ...named, time });
    assert.deepEqual([recordings, sampleTime, warnings], [[samples()], 43_200, []]);
  }
});

test("three rows with the newest first are turned round", () => {
  assert.deepEqual(readRecording("t,u,y\n2,3,7\n1,2,6\n0,1,5", named).y, [[5], [6], [7]]);
});

test("a temperature that falls is not taken for time", () => {
  const cooling = [90, 70, 58, 50, 45, 42, 40, 39];
  for (const name of ["T", "Tout", "T (°C)", "ambient"]) {
    const log = readRecording(`${name},u,y\n${lines((k, u, y) => `${cooling[k]},${u},${y}`)}`, named);
    assert.deepEqual([log.recordings, log.sampleTime], [[samples()], undefined], name);
  }
});

test("times that cannot be read are reported, and leave the commas as the delimiter", () => {
  const log = readRecording(
    logOf("Time", (k) => `week 10 day 2 slot ${k} XY`),
    named,
  );
  assert.deepEqual(log.recordings, [samples()]);
  assert.match(log.warnings.join(), /"Time" are in a form that is not known, so gaps were not looked for/);
});

test("time chosen as a signal is reported", () => {
  assert.match(
    readRecording(logOf("time", String), { inputs: "u", outputs: "time" }).warnings.join(),
    /"time" counts time/,
  );
});

describe("stamps that are coarser than the sampling", () => {
  const clock = (time) => new Date(1000 * Math.floor(time + 1e-9)).toISOString().slice(11, 19);
  const logOf = (times, write = clock) =>
    `time,u,y\n${times.map((time, k) => `${write(time)},${k % 3},${k % 7}`).join("\n")}`;
  const lengths = ({ recordings }) => recordings.map(({ u }) => u.length);

  for (const period of [0.1, 0.25, 0.5, 0.9, 1.05, 1.2, 1.3, 1.5, 1.8, 2.5]) {
    test(`keep a log at ${period} s whole, apart from a real gap`, () => {
      const times = Array.from({ length: 300 }, (_, k) => 0.3 + k * period + (k < 200 ? 0 : 30));
      for (const write of [clock, Math.round]) {
        const log = readRecording(logOf(times, write), named);
        assert.deepEqual(lengths(log), [200, 100]);
        assertClose(log.sampleTime, period, 0.02);
      }
    });
  }

  test("include minutes, where a spreadsheet has dropped the seconds", () => {
    const times = Array.from({ length: 100 }, (_, k) => 10 * k);
    const log = readRecording(
      logOf(times, (time) => `3/5/2024 ${clock(time).slice(0, 5)}`),
      named,
    );
    assert.deepEqual([lengths(log), log.sampleTime], [[100], 10]);
  });

  test("are not mistaken for samples lost here and there", () => {
    const times = Array.from({ length: 100 }, (_, k) => k).filter((k) => ![20, 27, 70].includes(k));
    assert.deepEqual(lengths(readRecording(logOf(times), named)), [20, 6, 42, 29]);
  });
});

test("a sample that is stamped late is no gap", () => {
  const log = readRecording(`t,u,y\n${lines((k, u, y) => `${k === 3 ? 3.8 : k},${u},${y}`)}`, named);
  assert.deepEqual(log.recordings, [samples()]);
});

describe("resampling", () => {
  const changes = "time,u,y\n0,1,20\n1,1,21\n2,1,22\n6,3,22\n7,3,24\n10,3,25\n11,2,25\n14,2,23\n";

  test("is offered for a log that stores only changes", () => {
    assert.equal(readColumns(changes).uneven, true);
    assert.match(readRecording(changes, named).warnings.join(), /Set resample/);
  });

  test("restores the samples that such a log left out", () => {
    const log = readRecording(changes, { ...named, resample: true, locate: true });
    assert.deepEqual(log.u.flat(), [1, 1, 1, 1, 1, 1, 3, 3, 3, 3, 3, 2, 2, 2, 2]);
    assert.deepEqual(log.y.flat(), [20, 21, 22, 22, 22, 22, 22, 24, 24, 24, 25, 25, 25, 25, 23]);
    assert.deepEqual(
      [log.sampleTime, log.warnings, log.sources[0].rows.slice(0, 7)],
      [1, [], [2, 3, 4, 4, 4, 4, 5]],
    );
  });

  test("joins outputs by straight lines on request, and never inputs", () => {
    const log = readRecording(changes, { ...named, resample: 1, interpolate: true });
    assertClose(log.y.slice(7, 11), [24, 24 + 1 / 3, 24 + 2 / 3, 25], 1e-12);
    assert.deepEqual(log.u.flat().slice(2, 7), [1, 1, 1, 1, 3]);
  });

  test("follows a ramp through jitter", () => {
    const times = [0, 1.1, 1.9, 3.2, 4, 5.1, 5.9, 7];
    const log = readRecording(`t,u,y\n${times.map((t) => `${t},1,${3 * t}`).join("\n")}`, {
      ...named,
      resample: 1,
    });
    assertClose(log.y, [0, 3, 6, 9, 12, 15, 18, 21], 1e-12);
  });

  test("to a longer step takes the mean of each input", () => {
    const log = readRecording(`t,u,y\n${lines((k, u, y) => `${k},${u},${y}`)}`, { ...named, resample: 2 });
    assert.deepEqual(
      [log.u.flat(), log.y.flat()],
      [
        [1.5, 2.5, 3, 3],
        [20.5, 22.25, 23, 22],
      ],
    );
  });

  test("fills empty cells, but not a bad reading or an outage", () => {
    const file = "t,u,y\n0,1,5\n1,,6\n2,,Bad\n3,2,\n4,,7\n5,,8\n9000,3,9\n9001,,9\n";
    const log = readRecording(file, { ...named, resample: 1 });
    assert.deepEqual(
      log.recordings.map(({ u, y }) => [u.flat(), y.flat()].join(" ")),
      ["1,1 5,6", "2,2 7,8", "3,3 9,9"],
    );
    assert.match(log.warnings.join(), /no value in row 4 \("Bad"\).*jumps at row 8/);
  });

  test("is refused with no time, or at an absurd step", () => {
    assertRefused(
      () => readRecording("u,y\n1,5\n4,2\n", { ...named, resample: 1 }),
      "invalid-value",
      /each row's time/,
    );
    assertRefused(
      () => readRecording(changes, { ...named, resample: 1e-9 }),
      "too-large",
      /samples at that step/,
    );
  });
});

test("a whole log comes with its times, gaps and row numbers", () => {
  const file =
    "Run 1\nDate,Time,u,note\n2024-03-05,09:00,1,a\n2024-03-05,09:01,Bad,b\n# c\n2024-03-05,09:02,3,\n2024-03-05,09:10,x1,\n2024-03-05,09:11,5,";
  const { warnings: _, ...whole } = readColumns(file);
  const columns = previewRecording(file).columns;
  assert.deepEqual(
    columns.map(({ kind }) => kind),
    ["time", "time", "number", "text"],
  );
  assert.deepEqual(whole, {
    columns: columns.with(2, { ...columns[2], values: [1, null, 3, null, 5] }),
    rows: [3, 4, 6, 7, 8],
    time: [0, 60, 120, 600, 660],
    timeUnit: "s",
    sampleTime: 60,
    gaps: [3],
    uneven: false,
  });
});
