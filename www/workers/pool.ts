import { type Engine, Thread } from "./thread.js";

const mostIdle = 4;

/** One element's workers. They start when first needed, and a few are kept warm between jobs. */
export class Pool {
  readonly #engine: Engine;
  #idle: Thread[] = [];
  /** Told when a worker has died and its job is being tried again. */
  readonly onRestart: (message: string) => void;

  constructor(engine: Engine, onRestart: (message: string) => void) {
    this.#engine = engine;
    this.onRestart = onRestart;
  }

  take(): Thread {
    this.#idle = this.#idle.filter((thread: Thread): boolean => thread.alive);
    return this.#idle.pop() ?? new Thread(this.#engine);
  }

  giveBack(thread: Thread): void {
    if (this.#idle.length < mostIdle) this.#idle.push(thread);
    else thread.stop();
  }

  /** Ends the idle workers. Close the lanes first. */
  close(): void {
    for (const thread of this.#idle.splice(0)) thread.stop();
  }
}
