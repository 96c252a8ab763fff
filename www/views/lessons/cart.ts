// The closed loop of lessons 5 and 6: the paper's double integrator.
import { type Contender, type Experiment, presets, type Run, runExperiment } from "geodpc";
import { median } from "../statistics.js";

/** One recording can flatter any controller, so tasks are judged by the median of several. */
const recordings = 9;

/** Each controller's run on each recording. The first recording is the one that is drawn. */
export function runCart(
  seed: number,
  controllers: readonly Contender[],
  settings: Partial<Experiment> = {},
): Run[][] {
  const cart = { ...presets["double-integrator-0.1"], steps: 40, controllers, ...settings };
  return Array.from(
    { length: recordings },
    (_: unknown, nth: number): Run[] => runExperiment({ ...cart, seed: seed * recordings + nth }).runs,
  );
}

/** The nth controller's cost on each recording. */
export function costsOf(loops: readonly Run[][], nth: number): number[] {
  return loops.map((runs: Run[]): number => (runs[nth]?.status === "completed" ? runs[nth].cost : Infinity));
}

/** The first recording's runs, and each controller's median cost. */
export function summarise(loops: readonly Run[][]): { runs: Run[]; costs: number[] } {
  const runs = loops[0] ?? [];
  return { runs, costs: runs.map((_: Run, nth: number): number => median(costsOf(loops, nth))) };
}
