import type { Contender, Experiment } from "geodpc";
import type { ChartData, ChartOptions } from "../../chart/types.js";
import { fill, html } from "../../ui/dom.js";
import { count, formatNumber } from "../../ui/format.js";
import { throttled } from "../../ui/throttle.js";
import { channelCharts } from "../loop/channel-charts.js";
import { fittedWarning } from "../loop/channels.js";
import { contendersOf, isSlow, looksOf, methodOf } from "../loop/contenders.js";
import type { ViewContext } from "../view.js";
import type { Score, Trial } from "./jobs.js";
import { onSeed } from "./on-seed.js";
import type { Advance, Study } from "./study.js";
import { bandChart, distributionChart, medianCost, scoreTable, type Tally } from "./tally.js";

const failed: Score = { cost: Infinity, y: [], brokeLimit: false };

function verdict(tallies: Tally[], ours: Tally | undefined): string {
  const ranked = tallies.filter((one): boolean => medianCost(one) < Infinity);
  const [best] = ranked.sort((a, b): number => medianCost(a) - medianCost(b));
  if (!best || tallies.length < 2) return "";
  const ratio = ours ? medianCost(ours) / medianCost(best) : 1;
  const loss =
    ratio >= 1.005 && ratio < Infinity
      ? `; that of ${ours?.label} is ${formatNumber(ratio)} times as high`
      : "";
  return `${best.label} has the lowest median cost${loss}.`;
}

/** "200 seeds", or each controller's own count while they differ. */
function seedsSeen(tallies: Tally[]): string {
  const counts = tallies.map(({ scores }): string => count(scores.length, "seed"));
  if (new Set(counts).size === 1) return counts[0] ?? "";
  return tallies.map(({ label }, i): string => `${counts[i]} of ${label}`).join(", ");
}

/** The chosen controllers on many seeds: bands, the distribution of cost, and failures. */
export function spreadStudy(
  context: Pick<ViewContext<unknown>, "chart" | "batch" | "onDispose">,
): Study<number> {
  const batch = context.batch();
  const bands = channelCharts(
    context,
    "stack outputs",
    (): ChartOptions => ({ title: "", xLabel: "step", height: 270 }),
  );
  const distribution = context.chart({
    title: "Distribution of the cost",
    xLabel: "cost",
    yLabel: "% of seeds at or below",
    xLog: true,
    height: 220,
    caption:
      "Further left is better. A failure is a loop that diverged, or a recording that gave no estimate; the bands leave failures out.",
  });
  const [holder, summary] = [html("div"), html("p", { class: "verdict" })];
  let shown: { experiment: Experiment; tallies: Tally[]; trial?: Trial; refusal?: string } | undefined;

  const drawing = throttled((): void => {
    if (!shown) return;
    const { experiment, tallies, trial, refusal } = shown;
    bands.update(trial?.reference.map((_, i): ChartData => bandChart(experiment, trial, tallies, i)) ?? []);
    distribution.update(distributionChart(tallies));
    fill(holder, scoreTable(tallies, Boolean(experiment.limits)));
    const ours = tallies[contendersOf(experiment).findIndex((one): boolean => methodOf(one) === "exact")];
    const remarks = [
      `After ${seedsSeen(tallies)}:`,
      verdict(tallies, ours),
      refusal && `Some failed: ${refusal}.`,
    ];
    summary.textContent = [...(remarks[1] || refusal ? remarks : []), trial?.fitted && fittedWarning]
      .filter(Boolean)
      .join(" ");
  });
  context.onDispose(drawing.stop);

  async function run(experiment: Experiment, seeds: number, advance: Advance): Promise<unknown> {
    const contenders = contendersOf(experiment);
    const tallies = looksOf(contenders).map((look): Tally => ({ ...look, scores: [] }));
    const mine: typeof shown = { experiment, tallies };
    // The quick controllers finish all their seeds before the slow ones start.
    const groups = [false, true].map((slow) =>
      contenders.filter((one: Contender): boolean => isSlow(one) === slow),
    );
    const inputs = groups
      .filter((controllers: Contender[]): boolean => controllers.length > 0)
      .flatMap((controllers) =>
        Array.from({ length: seeds }, (_, nth) => ({ ...onSeed(experiment, nth), controllers })),
      );
    let done = 0;
    const finished = await batch.run("seedTrial", inputs, (result: Trial | string, index: number): void => {
      Object.assign(mine, typeof result === "string" ? { refusal: result } : { trial: result });
      inputs[index]?.controllers.forEach((contender: Contender, i: number): void => {
        const tally = tallies[contenders.indexOf(contender)];
        tally?.scores.push((typeof result !== "string" && result.scores[i]) || failed);
      });
      shown = mine;
      if (done === 0) drawing.flush();
      else drawing.request();
      advance(++done, inputs.length);
    });
    if (!finished) return undefined;
    drawing.flush();
    return tallies.map(({ label, scores }) => ({
      name: label,
      costs: scores.map(({ cost }) => cost).sort((a, b) => a - b),
    }));
  }

  return {
    element: html("div", { class: "stack" }, bands.element, holder, summary, distribution.element),
    run,
    cancel: (): void => batch.cancel(),
  };
}
