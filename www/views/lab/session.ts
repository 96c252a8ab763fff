import type { Contender, Experiment } from "geodpc";
import type { Lane } from "../../workers/lane.js";
import type { Jobs } from "../jobs.js";
import { sourceOf } from "../loop/channels.js";
import { contendersOf, type Look, looksOf } from "../loop/contenders.js";
import type { ViewContext } from "../view.js";
import type { Trace } from "./jobs.js";
import { type Scales, scalesOf } from "./scales.js";
import { initial, type LabState, played, withAction } from "./state.js";

/** A loop that has run, with what it was run from. */
export interface Loop {
  experiment: Experiment;
  state: LabState;
  contender: Contender;
  look: Look;
  trace: Trace;
  scales: Scales;
}

export interface SessionEvents {
  onLoop(loop: Loop): void;
  onProgress(fraction: number): void;
}

/** What each saved state was played on. Its actions make no sense on another plant. */
const playedOn = new WeakMap<LabState, unknown>();

/** The Lab's experiment and the reader's actions. Every change runs the whole loop again. */
export class Session {
  experiment: Experiment;
  state: LabState;
  loop?: Loop;
  readonly #context: ViewContext<LabState>;
  readonly #events: SessionEvents;
  readonly #lane: Lane<Jobs>;
  #undisturbed?: { scales: Scales; reference: number[] | undefined };

  constructor(context: ViewContext<LabState>, events: SessionEvents) {
    [this.#context, this.#events, this.#lane] = [context, events, context.lane()];
    const { experiment, state } = context;
    const foreign = playedOn.has(state) && playedOn.get(state) !== sourceOf(experiment);
    [this.experiment, this.state] = [experiment, foreign ? initial : state];
  }

  /** Starts on an experiment whose plant may be new. */
  open(experiment: Experiment, state: LabState): Promise<void> {
    this.#undisturbed = undefined;
    return this.change(state, experiment);
  }

  /** Rejects, and goes back to the last loop that ran, if the change is refused. */
  async change(changes: Partial<LabState>, experiment: Experiment = this.experiment): Promise<void> {
    const state = { ...this.state, ...changes };
    if (state.controller >= contendersOf(experiment).length) state.controller = 0;
    [this.experiment, this.state] = [experiment, state];
    try {
      await this.#run(experiment, state);
    } catch (error: unknown) {
      if (this.loop) [this.experiment, this.state] = [this.loop.experiment, this.loop.state];
      throw error;
    }
  }

  pauseAt(step: number): void {
    this.state = { ...this.state, step };
    this.#save();
  }

  cancel(): void {
    this.#lane.cancel();
  }

  /** The step at which a reference set at `step` applies. With preview, an earlier one would alter the past. */
  referenceStep(step: number): number {
    return step + (this.experiment.preview ? (this.loop?.trace.horizon ?? 1) - 1 : 0);
  }

  targets(step: number): number[] {
    const rows = this.loop?.trace.reference.y ?? [];
    return rows[Math.min(this.referenceStep(step), rows.length - 1)] ?? [];
  }

  setReference(step: number, channel: number, value: number): Promise<void> {
    const values = this.targets(step).map((other, i): number => (i === channel ? value : other));
    return this.change({
      step,
      references: withAction(this.state.references, this.referenceStep(step), values),
    });
  }

  push(step: number, values: number[]): Promise<void> {
    return this.change({ step, pushes: withAction(this.state.pushes, step, values) });
  }

  #save(): void {
    playedOn.set(this.state, sourceOf(this.experiment));
    this.#context.save(this.state);
  }

  async #run(experiment: Experiment, state: LabState): Promise<void> {
    const run = (actions: LabState): Promise<Trace | undefined> =>
      this.#lane.run(
        "labTrace",
        played(experiment, actions, this.#undisturbed?.reference),
        this.#events.onProgress,
      );
    let trace: Trace | undefined;
    if (!this.#undisturbed) {
      trace = await run({ ...initial, controller: state.controller });
      if (!trace || experiment !== this.experiment) return;
      this.#undisturbed = { scales: scalesOf(trace), reference: trace.reference.y[0] };
    }
    const { scales } = this.#undisturbed;
    if (!trace || state.references.length + state.pushes.length > 0) trace = await run(state);
    if (!trace || scales !== this.#undisturbed?.scales) return;
    const contenders = contendersOf(experiment);
    const [contender = {}, look] = [
      contenders[state.controller],
      looksOf(contenders)[state.controller] as Look,
    ];
    this.loop = { experiment, state, contender, look, trace, scales };
    this.#context.saveExperiment(experiment);
    this.#save();
    this.#events.onLoop(this.loop);
  }
}
