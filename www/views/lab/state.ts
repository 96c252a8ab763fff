import type { Experiment } from "geodpc";
import { savedBoolean, savedInteger, savedList, savedNumber, savedObject } from "../../ui/saved.js";
import { type Schedule, scheduleOf } from "../loop/channels.js";
import { contendersOf, looksOf } from "../loop/contenders.js";

/** Something that the reader did at a step: one value for each channel. */
export interface Action {
  at: number;
  values: number[];
}

export interface LabState {
  /** An index into the experiment's controllers. */
  controller: number;
  /** That controller's label, which finds it again when others come and go. */
  label?: string;
  /** A fingerprint of the plant that the actions were meant for. */
  plant?: number;
  /** Where the loop is paused. `null` plays it from the start. */
  step: number | null;
  /** New references, in order. They replace the experiment's own from the first of them on. */
  references: Action[];
  pushes: Action[];
  /** Changes of the plant, each as the factor on its gain and the steps added to its dead time. */
  changes?: Action[];
  /** Whether a learning copy of the controller runs beside it. */
  learning?: boolean;
}

/** Long enough to play with. An action near the end adds steps, so that its effect can be seen. */
const fewestSteps = 300;
const stepsAfterAction = 60;
/** The last step at which the reader can act. */
export const lastAction = 2000;
export const pushSteps = 3;

export const initial: LabState = { controller: 0, step: null, references: [], pushes: [] };

function savedActions(saved: unknown, name: string): Action[] {
  return savedList(saved, name, lastAction + 1).map((item: unknown): Action => {
    const { at, values } = savedObject(item, `an entry of ${name}`);
    return {
      at: savedInteger(at, `a step in ${name}`, 0, lastAction),
      values: savedList(values, name, 64).map((value: unknown): number =>
        savedNumber(value, `a value in ${name}`),
      ),
    };
  });
}

export function parse(saved: unknown): LabState {
  const { controller, label, plant, step, references, pushes, changes, learning } = savedObject(
    saved,
    "state",
  );
  return {
    controller: savedInteger(controller, "controller", 0, 1000),
    label: label === undefined ? undefined : String(label),
    plant: plant === undefined ? undefined : savedNumber(plant, "plant"),
    step: step === null ? null : savedInteger(step, "step", 0, lastAction + stepsAfterAction),
    references: savedActions(references, "references"),
    pushes: savedActions(pushes, "pushes"),
    changes: changes === undefined ? undefined : savedActions(changes, "changes"),
    learning: learning === undefined ? undefined : savedBoolean(learning, "learning"),
  };
}

/** Where the reader left a loop, which may have been playing. It stays out of links. */
export interface Position {
  /** The state that it belongs to, as JSON. */
  of: string;
  step: number;
  playing: boolean;
}

export function parsePosition(stored: unknown): Position {
  const { of, step, playing } = savedObject(stored, "position");
  return { of: String(of), step: savedNumber(step, "step", 0), playing: playing === true };
}

export function fingerprint({ plant, recordings, behavior }: Experiment): number {
  const text = JSON.stringify(plant ?? (recordings ?? behavior?.recordings)?.[0]?.y[0] ?? null);
  return [...text].reduce(
    (hash: number, letter: string): number => (hash * 31 + letter.charCodeAt(0)) | 0,
    0,
  );
}

/** A saved state on the experiment as it is today: actions make no sense on another plant. */
export function resumed(state: LabState, experiment: Experiment): LabState {
  const labels = looksOf(contendersOf(experiment)).map(({ label }): string => label);
  const controller = state.label === undefined ? state.controller : labels.indexOf(state.label);
  const foreign = state.plant !== undefined && state.plant !== fingerprint(experiment);
  return foreign ? initial : { ...state, controller: labels[controller] ? controller : 0 };
}

/** Acting in the past starts a new future: what was done from that step on is forgotten. */
export function withAction(actions: readonly Action[], at: number, values: number[]): Action[] {
  if (at > lastAction) throw new Error(`A loop takes no more changes after step ${lastAction}. Start again.`);
  return [...actions.filter((one): boolean => one.at < at), { at, values }];
}

/** Everything that the reader has done. */
export function actionsOf({ references, pushes, changes = [] }: LabState): Action[] {
  return [...references, ...pushes, ...changes];
}

/** The experiment's own changes of the plant, and from the reader's first on, the reader's. */
function changesOf(experiment: Experiment, { changes = [] }: LabState): Experiment["changes"] {
  const [first] = changes;
  const { plant } = experiment;
  const [delay = 0, sampleTime = 1] = plant && !("pendulum" in plant) ? [plant.delay, plant.sampleTime] : [];
  if (!first) return experiment.changes;
  const isDelayed = changes.some(({ values }): boolean => Boolean(values[1]));
  return [
    ...(experiment.changes ?? []).filter(({ at }): boolean => at < first.at),
    ...changes.map(({ at, values: [gain = 1, steps = 0] }) => ({
      at,
      gain,
      delay: isDelayed ? delay + steps * sampleTime : undefined,
    })),
  ];
}

/**
 * The experiment with the reader's actions in it. A run is deterministic, so the steps before an action
 * replay exactly. `automatic` is the reference that the package chose, if the experiment has none.
 */
export function played(experiment: Experiment, state: LabState, automatic?: number[]): Experiment {
  const own = scheduleOf(experiment);
  const base: Schedule = own.length === 0 && automatic ? [{ at: 0, y: automatic }] : own;
  const cut = state.references[0]?.at ?? Infinity;
  const reference = [
    ...base.filter(({ at }): boolean => at < cut),
    ...state.references.map(({ at, values }) => ({ at, y: values })),
  ];
  const pushes = state.pushes.map(({ at, values }) => ({ at, until: at + pushSteps, u: values }));
  const contenders = contendersOf(experiment);
  return {
    ...experiment,
    steps: Math.max(
      fewestSteps,
      Math.min(experiment.steps ?? 0, lastAction),
      ...actionsOf(state).map(({ at }) => at + stepsAfterAction),
    ),
    reference: base.length > 0 ? reference : undefined,
    loads: [...(experiment.loads ?? []), ...pushes],
    changes: changesOf(experiment, state),
    controllers: [contenders[state.controller] ?? contenders[0] ?? {}],
  };
}
