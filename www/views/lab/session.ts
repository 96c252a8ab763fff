import type { Contender, Experiment } from "geodpc";
import type { Lane } from "../../workers/lane.js";
import type { Jobs } from "../jobs.js";
import { contendersOf, type Look, looksOf } from "../loop/contenders.js";
import type { ViewContext } from "../view.js";
import type { Trace } from "./jobs.js";
import { type Scales, scalesOf, widened } from "./scales.js";
import {
  actionsOf,
  fingerprint,
  initial,
  type LabState,
  parse,
  played,
  resumed,
  withAction,
} from "./state.js";

/** What is taken from the loop without the reader's actions. */
interface Undisturbed {
  scales: Scales;
  reference: number[] | undefined;
}

/** A loop that has run, with what it was run from. */
export interface Loop {
  experiment: Experiment;
  state: LabState;
  contender: Contender;
  look: Look;
  trace: Trace;
  scales: Scales;
  undisturbed: Undisturbed;
}

export interface SessionEvents {
  /** `newest` is false for a loop that a later change has overtaken, as during a drag. */
  onLoop(loop: Loop, newest: boolean): void;
  onProgress(fraction: number): void;
}

/** The Lab's experiment and the reader's actions. Every change runs the whole loop again. */
export class Session {
  experiment: Experiment;
  state: LabState;
  loop?: Loop;
  /** The state as it was last saved. */
  saved: LabState;
  readonly #context: ViewContext<LabState>;
  readonly #events: SessionEvents;
  readonly #lane: Lane<Jobs>;
  #turn = 0;
  #undisturbed?: Undisturbed;

  constructor(context: ViewContext<LabState>, events: SessionEvents) {
    [this.#context, this.#events, this.#lane] = [context, events, context.lane()];
    const { experiment, state } = context;
    [this.experiment, this.state, this.saved] = [experiment, resumed(state, experiment), state];
  }

  /** Starts on an experiment whose plant may be new. */
  open(experiment: Experiment, state: LabState): Promise<void> {
    this.#undisturbed = undefined;
    this.state = state;
    return this.change({}, experiment);
  }

  /** Rejects, and goes back to the last loop that ran, if the change is refused. */
  async change(changes: Partial<LabState>, experiment: Experiment = this.experiment): Promise<void> {
    const state = { ...this.state, ...changes };
    [this.experiment, this.state] = [experiment, state];
    try {
      await this.#run(experiment, state);
    } catch (error: unknown) {
      this.#goBack();
      throw error;
    }
  }

  pauseAt(step: number): void {
    this.state = { ...this.state, step };
    if (this.loop) this.#save({ ...this.loop, state: { ...this.loop.state, step } }, false);
  }

  /** Goes back to the last loop that ran. */
  cancel(): void {
    this.#lane.cancel();
    this.#goBack();
  }

  /** The step at which a reference set at `step` applies. With preview, an earlier one would alter the past. */
  referenceStep(step: number): number {
    return step + (this.experiment.preview ? (this.loop?.trace.horizon ?? 1) - 1 : 0);
  }

  /** The newest references at a step, including one that is still being run. */
  targets(step: number): number[] {
    const at = this.referenceStep(step);
    const rows = this.loop?.trace.reference.y ?? [];
    const set = this.state.references.findLast((action): boolean => action.at <= at);
    return set?.values ?? rows[Math.min(at, rows.length - 1)] ?? [];
  }

  async setReference(step: number, channel: number, value: number): Promise<void> {
    const values = this.targets(step).map((other, i): number => (i === channel ? value : other));
    await this.change({
      step,
      references: withAction(this.state.references, this.referenceStep(step), values),
    });
  }

  /** Pushes at one step add up. */
  async push(step: number, values: number[]): Promise<void> {
    const earlier = this.state.pushes.find(({ at }): boolean => at === step)?.values;
    const sum = values.map((value, i): number => value + (earlier?.[i] ?? 0));
    await this.change({ step, pushes: withAction(this.state.pushes, step, sum) });
  }

  async changePlant(step: number, values: number[]): Promise<void> {
    await this.change({ step, changes: withAction(this.state.changes ?? [], step, values) });
  }

  #goBack(): void {
    if (!this.loop) return;
    const { experiment, state, undisturbed } = this.loop;
    [this.experiment, this.state, this.#undisturbed] = [experiment, state, undisturbed];
  }

  #save({ experiment, state, look }: Loop, undoable: boolean): void {
    this.saved = parse({ ...state, label: look.label, plant: fingerprint(experiment) });
    this.#context.save(this.saved, { undoable });
  }

  async #run(experiment: Experiment, state: LabState): Promise<void> {
    const turn = ++this.#turn;
    const run = (actions: LabState): Promise<Trace | undefined> =>
      this.#lane.run(
        "labTrace",
        {
          experiment,
          played: played(experiment, actions, this.#undisturbed?.reference),
          learning: actions.learning === true,
        },
        this.#events.onProgress,
      );
    let trace: Trace | undefined;
    if (!this.#undisturbed) {
      trace = await run({ ...initial, controller: state.controller });
      if (!trace || experiment !== this.experiment) return;
      this.#undisturbed = { scales: scalesOf(trace), reference: trace.reference.y[0] };
    }
    const undisturbed = this.#undisturbed;
    if (!trace || actionsOf(state).length > 0 || state.learning) trace = await run(state);
    if (!trace || undisturbed !== this.#undisturbed) return;
    // Axes only grow, or they would shift under a drag.
    const scales = widened(
      this.loop?.undisturbed === undisturbed ? this.loop.scales : undisturbed.scales,
      trace,
    );
    const first = this.loop === undefined;
    const contenders = contendersOf(experiment);
    const [contender = {}, look] = [
      contenders[state.controller],
      looksOf(contenders)[state.controller] as Look,
    ];
    this.loop = { experiment, state, contender, look, trace, scales, undisturbed };
    this.#context.saveExperiment(experiment);
    this.#save({ ...this.loop, state: { ...state, step: this.state.step } }, !first);
    this.#events.onLoop(this.loop, turn === this.#turn);
  }
}
