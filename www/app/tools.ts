import { type Chart, createChart } from "../chart/chart.js";
import type { Hiding } from "../chart/hiding.js";
import type { ChartOptions } from "../chart/types.js";
import type { Jobs } from "../views/jobs.js";
import type { ViewContext } from "../views/view.js";
import { Batch } from "../workers/batch.js";
import { Lane } from "../workers/lane.js";
import type { Pool } from "../workers/pool.js";

type Tools = Pick<ViewContext<unknown>, "lane" | "batch" | "chart" | "onDispose">;

function whenAborted(signal: AbortSignal, action: () => void): void {
  if (signal.aborted) action();
  else signal.addEventListener("abort", action);
}

/** The part of a view's context whose products end with `signal`. */
export function toolsOf(pool: Pool, signal: AbortSignal, hiding?: Hiding): Tools {
  function owned<Thing>(thing: Thing, end: (thing: Thing) => void): Thing {
    whenAborted(signal, (): void => end(thing));
    return thing;
  }
  return {
    lane: (): Lane<Jobs> => owned(new Lane<Jobs>(pool), (lane): void => lane.close()),
    batch: (): Batch<Jobs> => owned(new Batch<Jobs>(pool), (batch): void => batch.close()),
    chart: (options: ChartOptions): Chart =>
      owned(createChart(options, hiding), (chart): void => chart.dispose()),
    onDispose: (action: () => void): void => whenAborted(signal, action),
  };
}
