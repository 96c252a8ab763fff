import type { Experiment } from "geodpc";
import { savedInteger, savedList, savedNumber, savedObject } from "../../ui/saved.js";
import { type Schedule, scheduleOf } from "../loop/channels.js";
import { contendersOf } from "../loop/contenders.js";

/** Something that the reader did at a step: one value for each channel. */
export interface Action {
  at: number;
  values: number[];
}

export interface LabState {
  /** An index into the experiment's controllers. */
  controller: number;
  /** Where the loop is paused. `null` plays it from the start. */
  step: number | null;
  /** New references, in order. They replace the experiment's own from the first of them on. */
  references: Action[];
  pushes: Action[];
}

/** Every loop in the Lab is this long, which leaves time to play with it. */
export const labSteps = 300;
export const pushSteps = 3;

export const initial: LabState = { controller: 0, step: null, references: [], pushes: [] };

function savedActions(saved: unknown, name: string): Action[] {
  return savedList(saved, name, labSteps).map((item: unknown): Action => {
    const { at, values } = savedObject(item, `an entry of ${name}`);
    return {
      at: savedInteger(at, `a step in ${name}`, 0, labSteps - 1),
      values: savedList(values, name, 64).map((value: unknown): number =>
        savedNumber(value, `a value in ${name}`),
      ),
    };
  });
}

export function parse(saved: unknown): LabState {
  const { controller, step, references, pushes } = savedObject(saved, "state");
  return {
    controller: savedInteger(controller, "controller", 0, 1000),
    step: step === null ? null : savedInteger(step, "step", 0, labSteps - 1),
    references: savedActions(references, "references"),
    pushes: savedActions(pushes, "pushes"),
  };
}

/** Acting in the past starts a new future: what was done from that step on is forgotten. */
export function withAction(actions: readonly Action[], at: number, values: number[]): Action[] {
  return at >= labSteps ? [...actions] : [...actions.filter((one): boolean => one.at < at), { at, values }];
}

/**
 * The experiment with the reader's actions in it. A run is deterministic, so the steps before an action
 * replay exactly. `automatic` is the reference that the package chose, if the experiment has none.
 */
export function played(experiment: Experiment, state: LabState, automatic?: number[]): Experiment {
  const own = scheduleOf(experiment);
  const base: Schedule = own.length === 0 && automatic ? [{ at: 0, y: automatic }] : own;
  const cut = state.references[0]?.at ?? labSteps;
  const reference = [
    ...base.filter(({ at }): boolean => at < cut),
    ...state.references.map(({ at, values }) => ({ at, y: values })),
  ];
  const pushes = state.pushes.map(({ at, values }) => ({ at, until: at + pushSteps, u: values }));
  const contenders = contendersOf(experiment);
  return {
    ...experiment,
    steps: labSteps,
    reference: base.length > 0 ? reference : undefined,
    loads: [...(experiment.loads ?? []), ...pushes],
    controllers: [contenders[state.controller] ?? contenders[0] ?? {}],
  };
}
