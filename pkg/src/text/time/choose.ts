// Decides which column tells the time.
import { isNumeric } from "../cells/kind.js";
import { type Promised, promiseOf } from "../cells/names.js";
import type { Mark } from "../cells/number.js";
import { labelOf, mostly, type Table } from "../table/table.js";
import { count, indices, select } from "../tally.js";
import { type Clock, clocksOf } from "./clock.js";
import { stepsOf, typicalStep } from "./steps.js";

/** A column that may tell the time. */
export interface Candidate {
  clock: Clock;
  promised: Promised;
  /** 1 if time runs down the file, −1 if the newest row is first, and 0 if the column does not count time. */
  direction: number;
  /** It only numbers the rows, and so hides gaps. */
  countsRows: boolean;
}

/** The way that nearly all steps go, or 0. */
export function directionOf(steps: Float64Array): number {
  const [up, down] = [count(steps, (step) => step > 0), count(steps, (step) => step < 0)];
  // One change of stamp among many equal ones tells no sample time.
  if (up + down === 0 || (up + down < 2 && steps.length > 2)) return 0;
  const strays = Math.min(up, down);
  return strays <= 0.2 * (up + down) || (strays === 1 && up > 2) ? Math.sign(up - down) : 0;
}

/** The less a name promises, the more the values must look like a clock's. A signal can rise or fall steadily too. */
function judge(clock: Clock, named: Promised, name: string): Candidate {
  const promised = clock.certain ? "time" : named;
  const steps = stepsOf(clock.times);
  const direction = directionOf(steps);
  const step = direction * typicalStep(steps);
  const moving = select(steps, (other) => other !== 0);
  const even = (tolerance: number): number =>
    count(moving, (other) => Math.abs(other / step - 1) <= tolerance) / moving.length;
  const first = clock.columns[0] === 0;
  const mayBeSignal = !first || /^(?:T(?:out|s)?|x)$/.test(name);
  const relentless = count(steps, (other) => other * direction > 0) >= 0.9 * steps.length;
  const steady =
    even(0.1) >= 0.6 || (direction > 0 && !mayBeSignal) || (relentless && /^t(?:s|out|sim)?$/.test(name));
  const credible: Record<Promised, boolean> = {
    time: true,
    maybe: steady && moving.length >= (mayBeSignal || name === "" ? 0.8 : 0.05) * steps.length,
    count: direction > 0 || even(0) >= 0.6,
    unknown: steps.length > 2 && relentless && even(0.1) >= 0.6,
    other: false,
  };
  const countsRows =
    (promised === "unknown" || name === "") &&
    !clock.certain &&
    moving.every((other) => Math.abs(other) === 1);
  return {
    clock,
    promised,
    direction: credible[promised] ? direction : 0,
    countsRows: countsRows || promised === "count",
  };
}

/** Every column that might tell the time, the likeliest first. */
export function candidatesOf(table: Table, decimal: Mark | undefined): Candidate[] {
  const { stamped, read } = clocksOf(table, decimal);
  const { names, units } = table.header;
  const candidates: Candidate[] = [];
  for (const column of indices(table.kinds.length)) {
    if (candidates.some(({ clock }) => clock.columns.includes(column))) continue;
    const name = names[column] ?? "";
    const showsClock =
      table.kinds[column] === "text" && mostly(table, column, (cell) => /\d:\d\d/.test(cell));
    const promised = showsClock ? "time" : promiseOf(name, units[column]);
    // A column whose name says nothing of time must come first, and leave an input and an output beside it.
    const nameless = name === "" || promised === "unknown";
    const placed = !nameless || (column === 0 && (name === "" || table.kinds.length > 2));
    const numeric = isNumeric(table.kinds[column]) && placed && promised !== "other";
    if (stamped.includes(column) || numeric || promised === "time" || table.kinds[column] === "quantity") {
      const candidate = judge(read(column), promised, name);
      if (numeric || candidate.promised === "time") candidates.push(candidate);
    }
  }
  const rank = ({ countsRows, promised, clock }: Candidate): number => {
    // A board's own clock is steadier than the times at which its lines arrived.
    if (names[clock.columns[0]] === "received") return 1.5;
    return countsRows ? 3 : ["time", "maybe"].indexOf(promised) < 0 ? 2 : promised === "time" ? 0 : 1;
  };
  return candidates.sort((a, b) => rank(a) - rank(b));
}

/** The clock to go by, if any. Says so when a column that should tell the time does not. */
export function chooseClock(table: Table, candidates: readonly Candidate[]): Candidate | undefined {
  const chosen = candidates.find(({ direction }) => direction !== 0);
  const failed = candidates.find(
    ({ promised, clock }) => promised === "time" && table.kinds[clock.columns[0]] !== "empty",
  );
  if ((chosen && !chosen.countsRows) || !failed || failed.direction !== 0 || table.length < 2) return chosen;
  const label = labelOf(table, failed.clock.columns[0]);
  const fault = failed.clock.times.every(Number.isNaN)
    ? "are in a form that is not known"
    : "repeat or are out of order";
  table.warnings.push(
    `The times in ${label} ${fault}, so gaps were not looked for. Check that the rows are evenly spaced, oldest first.`,
  );
  return chosen;
}
