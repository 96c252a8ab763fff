import { GeodpcError } from "../error.js";
import { describe, readOptions } from "../settings.js";
import type { Rows } from "../types/data.js";
import type { Cell } from "../types/text.js";
import { listOf, toCsv } from "./csv.js";
import { checkSize } from "./refusals.js";
import { MAX_CELLS } from "./table/grid.js";

/** As much of an experiment's result as its table needs. */
interface Results {
  runs: readonly { name: string; u: Rows; y: Rows; measured: Rows }[];
  reference: { u: Rows; y: Rows };
  /** Adds a last column, `time`. */
  sampleTime?: number;
}

function fieldOf(owner: unknown, key: string, name: string): unknown {
  if (typeof owner === "object" && owner !== null && !Array.isArray(owner)) return Reflect.get(owner, key);
  throw new GeodpcError(
    "invalid-type",
    `${name} is ${describe(owner)}; expected an object with ${key}`,
    name,
  );
}

function itemsOf(value: unknown, name: string): unknown[] {
  const list = listOf(value, name);
  checkSize(name, list.length, MAX_CELLS, "entries");
  return Array.from(list);
}

function signalOf(owner: unknown, key: string, ownerName: string): unknown[][] {
  const name = `${ownerName}.${key}`;
  const rows = itemsOf(fieldOf(owner, key, ownerName), name).map((row) => itemsOf(row, name));
  if (rows.every((row) => row.every(Number.isFinite))) return rows;
  throw new GeodpcError(
    "invalid-value",
    `${name} holds what is no finite number; expected rows of numbers`,
    name,
  );
}

/**
 * An experiment's result as CSV, with one row for each step of each run: `run`, `step`, the inputs, the true outputs,
 * then `measured` and `reference` of each output. Usable before `init`.
 */
export function resultsToCsv(
  result: Results,
  names: { u?: readonly string[]; y?: readonly string[] } = {},
): string {
  const known = readOptions(names, ["u", "y", "d"], "names");
  const reference = (side: string): unknown[][] =>
    signalOf(fieldOf(result, "reference", "result"), side, "reference");
  const [u = [], y = []] = ["u", "y"].map((side) => {
    const given = itemsOf(fieldOf(known, side, "names") ?? [], `names.${side}`);
    if (given.some((name) => typeof name !== "string")) {
      throw new GeodpcError(
        "invalid-type",
        `names.${side} holds what is not text; expected strings`,
        "names",
      );
    }
    return (reference(side)[0] ?? []).map((_, i) => String(given[i] ?? `${side}${i + 1}`));
  });
  const period = fieldOf(result, "sampleTime", "result");
  const timeAt = (step: number): number[] =>
    typeof period === "number" ? [Number((step * period).toPrecision(12))] : [];
  const header = [
    "run",
    "step",
    ...u,
    ...y,
    ...["measured", "reference"].flatMap((kind) => y.map((name) => `${kind} ${name}`)),
    ...timeAt(0).map(() => "time"),
  ];
  const wanted = reference("y");
  const rows = itemsOf(fieldOf(result, "runs", "result"), "runs").flatMap((run) => {
    const signals = [...["u", "y", "measured"].map((key) => signalOf(run, key, "run")), wanted];
    return (signals[0] ?? []).map((_, step) => [
      fieldOf(run, "name", "run"),
      step,
      ...signals.flatMap((signal) => signal[step] ?? []),
      ...timeAt(step),
    ]);
  });
  return toCsv(header, rows as Cell[][]);
}
