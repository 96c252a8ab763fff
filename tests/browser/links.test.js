import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { init, presets, runExperiment } from "geodpc";
import { pathsOf, replaced } from "../support/mutate.js";
import { seeded } from "../support/random.js";
import { contentOf, linkTo } from "./links.js";
import { button, costs, enter, result, resultOf, sharedLink, usePage } from "./support.js";

await init();
const open = usePage();
const stored = JSON.parse(readFileSync(new URL("../formats/links-v1.json", import.meta.url)));
const fallback = costs(runExperiment(presets["double-integrator-0.1"]));
const small = {
  ...presets["double-integrator-0.1"],
  steps: 10,
  controllers: [{ method: "exact", rho: 0.02 }],
};

test("the address holds the whole state, and replays exactly", async (t) => {
  const page = await open(t);
  await result(page);
  await resultOf(page, () => enter(page.getByLabel("γ value"), 2.5));
  const shown = await resultOf(page, () => button(page, "New seed").click());
  await page.waitForURL(await sharedLink(page));
  assert.equal(contentOf(page.url()).experiment.seed, shown.seed);
  assert.deepEqual(costs(await result(await open(t, page.url()))), costs(shown));
});

test("the experiment goes along from tab to tab", async (t) => {
  const page = await open(t, linkTo("experiment", { experiment: small }));
  const { runs } = await result(page);
  const { y } = await resultOf(page, () => page.getByRole("link", { name: "Lab" }).click());
  assert.deepEqual(y.slice(0, 10), runs[0].y);
});

test("stored version 1 links still open what they held", async (t) => {
  const page = await open(t, stored.experiment);
  assert.deepEqual(costs(await result(page)), costs(runExperiment(contentOf(stored.experiment).experiment)));

  const lab = await open(t, stored.lab);
  assert.deepEqual((await result(lab)).reference.y.slice(19, 21), [[1], [0.5]]);
  await lab.getByRole("slider", { name: "Step" }).and(lab.locator('[aria-valuetext="45"]')).waitFor();

  const seeds = await open(t, stored.seeds);
  assert.equal((await result(seeds))[0].costs.length, 20);
});

const damaged = {
  "that is cut short": [stored.experiment.slice(0, -20), /cut short/],
  "of another form": ["#<img src=x>", /not in the form/],
  "from a later version": ["#v2/experiment/abc", /version 2/],
  "of an unknown view": ["#v1/constructor", /view is not one of/],
  "that is too long": [`#v1/lab/${"A".repeat(40_000)}`, /longer than 32000/],
  "that unpacks too large": [linkTo("lab", `${" ".repeat(20_000_000)}{}`), /more than 1000000 bytes/],
  "with a refused experiment": [linkTo("experiment", { experiment: { ...small, noise: -1 } }), /noise/],
  "with a faulty state": [
    linkTo("seeds", { state: { study: "seeds", seeds: 1e9 } }),
    /seeds is not from 1 to 1000/,
  ],
};

for (const [name, [link, cause]] of Object.entries(damaged)) {
  test(`a link ${name} says so and opens the default`, async (t) => {
    const page = await open(t, link);
    assert.deepEqual(costs(await result(page)), fallback);
    assert.match(
      await page.getByRole("alert").filter({ hasText: "could not be opened" }).textContent(),
      cause,
    );
  });
}

test("a link with no controllers shows the default one", async (t) => {
  const experiment = { ...small, controllers: [] };
  assert.equal((await result(await open(t, linkTo("experiment", { experiment })))).runs[0].method, "exact");
  assert.equal((await result(await open(t, linkTo("lab", { experiment })))).y.length, 300);
});

test("HTML in a link stays text", async (t) => {
  const markup = "<img src=x onerror=alert(1)>";
  const experiment = {
    ...small,
    title: markup,
    description: markup,
    names: { y: [markup] },
    controllers: [{ name: markup }],
  };
  const page = await open(t, linkTo("experiment", { experiment }));
  await result(page);
  assert.equal(await page.getByRole("heading", { level: 2 }).textContent(), markup);
  assert.equal(await page.locator("img").count(), 0);
});

/** Follows a link, and waits until the page has either reported a result or explained itself. */
async function follow(page, link) {
  await page.evaluate((hash) => {
    window.results.splice(0);
    window.failures.splice(0);
    location.hash = hash;
  }, link);
  const answered = () =>
    window.results.length + window.failures.length > 0 ||
    document.querySelector("geodpc-demo").shadowRoot.querySelector(".notice.danger:not(:empty)");
  await page.waitForFunction(answered, undefined, { polling: 10 });
}

test("no mangled link throws or hangs", async (t) => {
  const random = seeded(1);
  const page = await open(t, "", { reducedMotion: "reduce" });
  await result(page);
  const oddities = [null, -1, 0, 0.5, 1e300, "", "x", [], [[]], [null], {}, true];
  const states = {
    experiment: null,
    lab: { controller: 0, step: 3, references: [{ at: 2, values: [1] }], pushes: [{ at: 1, values: [1] }] },
    seeds: { study: "seeds", seeds: 2 },
  };
  const good = linkTo("experiment", { experiment: small });
  for (let round = 0; round < 60; round++) {
    const view = random.pick(Object.keys(states));
    const content = { experiment: small, state: states[view] };
    const at = random.below(good.length - 1) + 1;
    const link =
      round % 5 === 0
        ? good.slice(0, at) + random.pick(["", "%", "/", "é", "A"]) + good.slice(at + 1 + random.below(3))
        : linkTo(view, replaced(content, random.pick(pathsOf(content)), random.pick(oddities)));
    await follow(page, link);
    await resultOf(page, () => follow(page, linkTo("experiment", { experiment: { ...small, seed: round } })));
  }
  assert.deepEqual(costs(await result(page)), costs(runExperiment({ ...small, seed: 59 })));
});

test("stored links with hidden curves, a version 2 experiment and a tilt still open what they held", async (t) => {
  const links = JSON.parse(readFileSync(new URL("../formats/links-v1-hidden.json", import.meta.url)));
  const page = await open(t, links.experiment);
  assert.deepEqual(costs(await result(page)), costs(runExperiment(contentOf(links.experiment).experiment)));
  assert.equal(await button(page, "reference").getAttribute("aria-pressed"), "false");
  assert.equal((await resultOf(page, () => follow(page, links.geometry))).question.tilt, 10);
});
