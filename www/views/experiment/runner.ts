import type { Contender, Experiment, Run } from "geodpc";
import type { Lane } from "../../workers/lane.js";
import type { Jobs } from "../jobs.js";
import { sourceOf } from "../loop/channels.js";
import { contendersOf, isSlow, type Look, looksOf } from "../loop/contenders.js";
import type { SlimResult } from "./jobs.js";

export interface Entry extends Look {
  contender: Contender;
  /** While `pending`, the run from the settings before, if there is one to show. */
  run: Run | undefined;
  pending: boolean;
}

/** An experiment with as much of its result as has arrived. */
export interface Outcome extends Omit<SlimResult, "runs"> {
  experiment: Experiment;
  entries: Entry[];
  /** Every controller has run, and has been timed. */
  complete: boolean;
}

/** An outcome without the runs that stand in from earlier settings. */
export function withoutPending(outcome: Outcome): Outcome {
  const entries = outcome.entries.map(
    (entry): Entry => (entry.pending ? { ...entry, run: undefined } : entry),
  );
  return { ...outcome, entries };
}

export interface RunnerEvents {
  onOutcome(outcome: Outcome): void;
  onProgress(fraction: number): void;
  onError(error: unknown): void;
}

interface Job {
  experiment: Experiment;
  controllers: Contender[];
  timed: boolean;
}

/** The slow controllers wait for a pause in a drag, and so leave the processor to the quick ones. */
const pause = 150;
const mostKept = 32;

const ids = new WeakMap<object, number>();
let lastId = 0;

/** Recordings are too large to compare by content. */
function idOf(data: object | undefined): number {
  if (!data) return 0;
  if (!ids.has(data)) ids.set(data, ++lastId);
  return ids.get(data) ?? 0;
}

function keyOf({ controllers, recordings, behavior, ...rest }: Experiment, contender: Contender): string {
  return JSON.stringify([rest, idOf(recordings ?? behavior), contender]);
}

/** Runs only the controllers whose settings changed, the quick ones first. */
export class Runner {
  readonly #quick: Lane<Jobs>;
  readonly #slow: Lane<Jobs>;
  readonly #events: RunnerEvents;
  readonly #kept = new Map<string, { run: Run | undefined; result: SlimResult; timed: boolean }>();
  #last?: Outcome;
  #asked = 0;
  #shown = 0;

  constructor(quick: Lane<Jobs>, slow: Lane<Jobs>, events: RunnerEvents) {
    [this.#quick, this.#slow, this.#events] = [quick, slow, events];
  }

  async run(experiment: Experiment): Promise<void> {
    const turn = ++this.#asked;
    const compute = (lane: Lane<Jobs>, slow: boolean, timed: boolean): Promise<boolean> => {
      const wanted = contendersOf(experiment).filter((one: Contender): boolean => {
        const kept = this.#kept.get(keyOf(experiment, one));
        return isSlow(one) === slow && (!kept || (timed && !kept.timed));
      });
      return this.#compute(lane, { experiment, controllers: wanted, timed }, turn);
    };
    const done = (): boolean => this.#shown === turn && this.#last?.complete === true;
    this.#slow.cancel();
    try {
      if (!(await compute(this.#quick, false, false)) || done()) return;
      await new Promise((resolve): unknown => setTimeout(resolve, pause));
      // Timing takes several times as long as a quick run, so it waits for the pause too.
      if (turn === this.#asked) await compute(this.#quick, false, true);
      if (turn === this.#asked && !done()) await compute(this.#slow, true, true);
    } catch (error: unknown) {
      if (turn === this.#asked) this.#events.onError(error);
    }
  }

  cancel(): void {
    this.#asked++;
    this.#quick.cancel();
    this.#slow.cancel();
  }

  /** Gives false when the job was dropped. */
  async #compute(lane: Lane<Jobs>, { experiment, controllers, timed }: Job, turn: number): Promise<boolean> {
    if (controllers.length > 0) {
      const result = await lane.run("run", [{ ...experiment, controllers }, timed], this.#events.onProgress);
      if (!result) return false;
      controllers.forEach((contender: Contender, i: number): void => {
        this.#kept.set(keyOf(experiment, contender), { run: result.runs[i], result, timed });
      });
    }
    if (turn >= this.#shown) this.#publish(experiment, turn);
    return true;
  }

  #publish(experiment: Experiment, turn: number): void {
    const contenders = contendersOf(experiment);
    const keys = contenders.map((contender: Contender): string => keyOf(experiment, contender));
    const found = keys.map((key: string) => this.#kept.get(key));
    const shared = found.find(Boolean)?.result;
    if (!shared) return;
    const samePlant = this.#last && sourceOf(this.#last.experiment) === sourceOf(experiment);
    const entries = looksOf(contenders).map((look: Look, i: number): Entry => {
      const stale = samePlant
        ? this.#last?.entries.find(({ label }): boolean => label === look.label)
        : undefined;
      return {
        ...look,
        contender: contenders[i] ?? {},
        run: found[i]?.run ?? stale?.run,
        pending: !found[i],
      };
    });
    for (const key of this.#kept.keys()) {
      if (this.#kept.size > mostKept && !keys.includes(key)) this.#kept.delete(key);
    }
    const { runs, ...rest } = shared;
    const complete = found.every((one): boolean => one?.timed === true);
    [this.#last, this.#shown] = [{ ...rest, experiment, entries, complete }, turn];
    this.#events.onOutcome(this.#last);
  }
}
