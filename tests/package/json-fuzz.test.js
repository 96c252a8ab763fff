import assert from "node:assert/strict";
import { test } from "node:test";
import { Controller, diagnose, identify, init, presets, runExperiment } from "geodpc";
import { survives } from "../support/checks.js";
import { pathsOf, replaced, valueAt } from "../support/mutate.js";
import { lag, record, zeros } from "../support/plants.js";
import { seeded } from "../support/random.js";

await init();

const SCALES = [0, -1, 0.5, 2, 1e-9, 1e9, 1e-160, 1e160];
const STRANGERS = [null, undefined, true, "exact", "mpc", "model", "prbs", 0, 1, [], {}, [0], [[0]]];

/** Mostly what a slip in an editor would give, so that many cases get past the first checks. */
function changed(value, random) {
  if (random.below(4) === 0) return random.pick(STRANGERS);
  if (typeof value === "number") return value * random.pick(SCALES) + random.pick([0, 0, 1]);
  if (typeof value === "boolean") return !value;
  if (Array.isArray(value))
    return random.pick([value.slice(1), [...value, value[0]], value.toReversed(), value.map(() => value[0])]);
  return undefined;
}

function fuzz(seed, count, originals, use) {
  const random = seeded(seed);
  const faults = [];
  let accepted = 0;
  for (let i = 0; i < count; i++) {
    const name = random.pick(Object.keys(originals));
    let value = originals[name];
    const edits = Array.from({ length: 1 + random.below(2) }, () => {
      const path = random.pick(pathsOf(value).slice(1));
      const part = changed(valueAt(value, path), random);
      value = replaced(value, path, part);
      return `${path.join(".")} = ${JSON.stringify(part)?.slice(0, 60)}`;
    });
    try {
      accepted += survives(() => use(JSON.parse(JSON.stringify(value))), `${name} with ${edits.join(", ")}`);
    } catch (error) {
      faults.push(error.message);
    }
  }
  assert.equal(faults.length, 0, faults.join("\n"));
  assert.ok(accepted > count / 10 && accepted < count, `${accepted} of ${count} accepted`);
}

const data = record(lag, 60, 0.01, 1);
const window = { past: 2, horizon: 4, order: 1 };
const behaviors = {
  short: identify({ ...data, ...window }),
  raw: identify({ ...data, ...window, raw: true }),
  long: identify({ ...record(lag, 2100, 0.01, 2), ...window }),
};

test("damaged experiments run or are refused", () => {
  // Small windows and short loops reach the same code in a fraction of the time.
  const small = Object.entries(presets).map(([name, preset]) => [
    name,
    {
      ...preset,
      steps: 12,
      data: { ...preset.data, samples: 80 },
      identify: { ...preset.identify, past: 4, horizon: 8 },
      controllers: preset.controllers.map((c) =>
        c.method === "gradient" ? { ...c, maxIterations: 100 } : c,
      ),
    },
  ]);
  const ofVersion = (wanted) => Object.fromEntries(small.filter(([, { version }]) => version === wanted));
  const own = { version: 1, seed: 1, steps: 12, processNoise: 0.1, loads: [{ at: 2, until: 5, u: 1 }] };
  const originals = {
    ...ofVersion(1),
    recordings: { ...own, recordings: [data], identify: window },
    behavior: { ...own, behavior: behaviors.short },
  };
  const run = (experiment) => runExperiment(experiment, { trace: true });
  fuzz(1, 3000, originals, run);
  // These fit a model and tune, which takes a hundred times as long.
  fuzz(1, 100, ofVersion(2), run);
});

for (const method of ["exact", "nominal", "deepc", "ddmpc", "spc"]) {
  test(`damaged behaviors give ${method} a plan or are refused`, () => {
    fuzz(2, 500, behaviors, (behavior) => {
      const controller = new Controller(behavior, { method, limits: { u: { min: -1, max: 1 } } });
      return [controller.reset(zeros(2, 1), zeros(2, 1)), controller.step(0.5, 1), controller.plan()];
    });
  });
}

test("damaged behaviors are diagnosed or refused", () => fuzz(3, 300, behaviors, diagnose));
