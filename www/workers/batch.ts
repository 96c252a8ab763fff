import { type Input, Lane, type Result } from "./lane.js";
import type { Pool } from "./pool.js";
import type { JobTable } from "./protocol.js";

const width = Math.min(Math.max(navigator.hardwareConcurrency - 1, 2), 8);

/** One job on many inputs, spread over workers. */
export class Batch<Jobs extends JobTable> {
  readonly #pool: Pool;
  #lanes: Lane<Jobs>[] = [];
  #closed = false;

  constructor(pool: Pool) {
    this.#pool = pool;
  }

  /** Cancels the run before. Gives true when every input is done, false when cancelled; rejects on bad input. */
  async run<Name extends keyof Jobs & string>(
    name: Name,
    inputs: readonly Input<Jobs, Name>[],
    onResult: (result: Result<Jobs, Name>, index: number) => void,
  ): Promise<boolean> {
    this.cancel();
    if (this.#closed) return false;
    const lanes = inputs.slice(0, width).map((): Lane<Jobs> => new Lane(this.#pool));
    this.#lanes = lanes;
    const queue = inputs.entries();
    const work = async (lane: Lane<Jobs>): Promise<void> => {
      for (const [index, input] of queue) {
        const result = await lane.run(name, input);
        if (this.#lanes !== lanes) return;
        onResult(result as Result<Jobs, Name>, index);
      }
    };
    try {
      await Promise.all(lanes.map(work));
      return this.#lanes === lanes;
    } finally {
      if (this.#lanes === lanes) this.cancel();
    }
  }

  cancel(): void {
    for (const lane of this.#lanes) lane.close();
    this.#lanes = [];
  }

  close(): void {
    this.cancel();
    this.#closed = true;
  }
}
