import type { Contender, Experiment } from "geodpc";
import type { HeatData } from "../../chart/heat.js";
import { createHeatMap } from "../../chart/heatmap.js";
import { throttled } from "../../ui/throttle.js";
import { markFitted } from "../loop/channels.js";
import { contendersOf, isRobust, labelOf, movedGamma, withGamma, withOptions } from "../loop/contenders.js";
import { percentile, sorted } from "../statistics.js";
import type { ViewContext } from "../view.js";
import type { Defaults } from "./jobs.js";
import { onSeed } from "./on-seed.js";
import type { Advance, Study } from "./study.js";

export type SweepAxis = "noise" | "gamma";

const radii = [0, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.4];
const gammas = [0.3, 1, 4, 10, 30, 100, 300];
const noiseFactors = [0.1, 0.25, 0.5, 1, 1.5, 2, 3];
/** Odd, so that the median is one run, which a cell can open. */
const seedsPerCell = 7;

/** The values down the side, each with the experiment that it makes. */
function rowsOf(
  experiment: Experiment,
  axis: SweepAxis,
  { noise, options }: Defaults,
): [number, Experiment][] {
  if (axis === "gamma") {
    const given = contendersOf(experiment).find(isRobust)?.gamma ?? options.gamma;
    return gammas.map((value) => [value, withGamma(experiment, movedGamma(given, value))]);
  }
  if (!noise[0])
    throw new Error("This experiment has no noise to vary. Give it some in the Experiment view.");
  return noiseFactors.map((factor: number): [number, Experiment] => {
    const levels = noise.map((sigma: number): number => Number((factor * sigma).toPrecision(6)));
    return [levels[0] ?? 0, { ...experiment, noise: levels }];
  });
}

/** A robust controller's cost over ρ and one more setting. A cell opens the run whose cost it shows. */
export function sweepStudy(
  context: Pick<ViewContext<unknown>, "lane" | "batch" | "open" | "onDispose">,
): Study<SweepAxis> {
  const [lane, batch] = [context.lane(), context.batch()];
  let shown: { frame: Omit<HeatData, "cost">; rows: Experiment[]; costs: number[][][] } | undefined;

  /** `costs[row][seed][column]`: a row is ready when all its seeds are in. */
  function cell(row: number, column: number): number[] | undefined {
    const bySeed = shown?.costs[row]?.flatMap((costs: number[]): number => costs[column] ?? Infinity) ?? [];
    return bySeed.length === seedsPerCell ? bySeed : undefined;
  }
  function medians(): HeatData["cost"] {
    const finite = (costs: number[] | undefined): number | null | undefined => {
      const median = costs && percentile(sorted(costs), 50);
      return median === Infinity ? null : median;
    };
    return shown?.rows.map((_, row) => radii.map((_, column) => finite(cell(row, column)))) ?? [];
  }

  const map = createHeatMap((row: number, column: number): void => {
    const [experiment, costs = [0]] = [shown?.rows[row], cell(row, column)];
    const nth = costs.indexOf(percentile(sorted(costs), 50));
    if (experiment) context.open(withOptions(onSeed(experiment, nth), isRobust, { rho: radii[column] }));
  });
  const drawing = throttled((): void => shown && map.update({ ...shown.frame, cost: medians() }));
  context.onDispose(drawing.stop);

  async function run(experiment: Experiment, axis: SweepAxis, advance: Advance): Promise<unknown> {
    const subjectOf = (one: Experiment): Contender | undefined => contendersOf(one).find(isRobust);
    const subject = subjectOf(experiment);
    if (!subject) throw new Error("A sweep varies ρ: switch on Exact or Algorithm 1.");
    const defaults = await lane.run("sweepDefaults", { ...experiment, controllers: [subject] });
    if (!defaults) return undefined;
    const rows = rowsOf(experiment, axis, defaults);
    const frame: Omit<HeatData, "cost"> = {
      outline: "rows",
      title: markFitted(`${labelOf(subject)}: median cost of ${seedsPerCell} seeds`, defaults.fitted),
      caption:
        "Lighter is better. The best ρ of each row is outlined; × means that most loops failed. Choose a cell to open its run.",
      x: { label: "radius ρ", values: radii },
      y: {
        label: axis === "noise" ? "noise σ" : "trust in the past γ",
        values: rows.map(([value]) => value),
      },
    };
    const costs = rows.map((): number[][] => []);
    shown = { frame, rows: rows.map(([, one]): Experiment => one), costs };
    drawing.flush();

    const inputs = shown.rows.flatMap((one: Experiment): Experiment[] => {
      const controllers = radii.map(
        (rho: number): Contender => ({ ...subjectOf(one), name: String(rho), rho }),
      );
      return Array.from(
        { length: seedsPerCell },
        (_, nth): Experiment => ({ ...onSeed(one, nth), controllers }),
      );
    });
    let done = 0;
    const finished = await batch.run("sweepCosts", inputs, (result: number[], index: number): void => {
      (costs[Math.floor(index / seedsPerCell)] as number[][])[index % seedsPerCell] = result;
      advance(++done, inputs.length);
      drawing.request();
    });
    if (!finished) return undefined;
    drawing.flush();
    return { rho: [...radii], [axis]: frame.y.values, cost: medians() };
  }

  function cancel(): void {
    lane.cancel();
    batch.cancel();
  }
  return { element: map.element, run, cancel };
}
