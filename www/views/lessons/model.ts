import type { SliderOptions } from "../../ui/slider.js";

export interface Knob extends Omit<SliderOptions, "value" | "onChange"> {
  start: number;
}

export type Values<Name extends string = string> = Readonly<Record<Name, number>>;

export interface Verdict {
  passed: boolean;
  /** Says what was measured, and nudges a wrong answer the right way. */
  message: string;
}

/** A lesson without its page: what the worker and the tests run. */
export interface Model<Name extends string = string, Result = unknown> {
  knobs: Readonly<Record<Name, Knob>>;
  /** Values that pass the task, laid over the starting ones. */
  sample: Partial<Values<Name>>;
  compute(values: Values<Name>, seed: number): Result;
  check(values: Values<Name>, result: Result): Verdict;
}

export function startOf({ knobs }: Model): Values {
  return Object.fromEntries(
    Object.entries(knobs).map(([name, { start }]): [string, number] => [name, start]),
  );
}
