import type { Progress } from "geodpc";
import type { Pool } from "./pool.js";
import type { JobTable } from "./protocol.js";
import { type Thread, WorkerDeath } from "./thread.js";

export type Input<Jobs extends JobTable, Name extends keyof Jobs> = Parameters<Jobs[Name]>[0];
export type Result<Jobs extends JobTable, Name extends keyof Jobs> = Awaited<ReturnType<Jobs[Name]>>;

/** A job that has been overtaken may still finish within this time, so that charts follow a drag. */
const patience = 400;

/** Jobs of which only the newest matters. It keeps one worker, and with it that worker's caches. */
export class Lane<Jobs extends JobTable> {
  readonly #pool: Pool;
  #thread?: Thread;
  #running?: Promise<unknown>;
  #timer?: ReturnType<typeof setTimeout>;
  #newest = 0;
  #closed = false;

  constructor(pool: Pool) {
    this.#pool = pool;
  }

  /** Gives `undefined` when the request was dropped for a newer one, or cancelled. Rejects on bad input. */
  async run<Name extends keyof Jobs & string>(
    name: Name,
    input: Input<Jobs, Name>,
    onProgress?: Progress,
  ): Promise<Result<Jobs, Name> | undefined> {
    const ticket = ++this.#newest;
    if (this.#running) {
      this.#timer ??= setTimeout((): void => this.#thread?.stop(), patience);
      await this.#running;
    }
    if (ticket !== this.#newest || this.#closed) return undefined;
    const job = this.#attempt(ticket, name, input, onProgress).finally((): void => {
      clearTimeout(this.#timer);
      [this.#running, this.#timer] = [undefined, undefined];
    });
    this.#running = job.catch((): void => {});
    return job as Promise<Result<Jobs, Name> | undefined>;
  }

  /** Drops what waits, and stops what runs. */
  cancel(): void {
    this.#newest++;
    if (this.#running) this.#thread?.stop();
  }

  close(): void {
    this.cancel();
    this.#closed = true;
    if (this.#thread?.alive) this.#pool.giveBack(this.#thread);
    this.#thread = undefined;
  }

  async #attempt(ticket: number, name: string, input: unknown, onProgress?: Progress): Promise<unknown> {
    for (let tries = 1; ; tries++) {
      if (!this.#thread?.alive) this.#thread = this.#pool.take();
      try {
        return await this.#thread.run(name, input, onProgress);
      } catch (error: unknown) {
        const died = error instanceof WorkerDeath;
        if (died && tries === 1) this.#pool.onRestart(error.message);
        // An error in an overtaken request is about input that the user has already changed.
        if (ticket !== this.#newest) return undefined;
        if (!died || tries === 2) throw error;
      }
    }
  }
}
