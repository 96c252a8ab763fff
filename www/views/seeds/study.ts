import type { Experiment } from "geodpc";

/** How a study tells the view how far it is. */
export type Advance = (done: number, total: number) => void;

/** A long computation with figures that fill in as it goes. */
export interface Study<Setting> {
  element: HTMLElement;
  /** Gives the results when it has finished, and `undefined` when cancelled. */
  run(experiment: Experiment, setting: Setting, advance: Advance): Promise<unknown>;
  cancel(): void;
}

/** Wraps `draw` so that it runs a few times a second at most, and once more after the last call. */
export function throttled(draw: () => void): { request(): void; flush(): void; stop(): void } {
  let timer: ReturnType<typeof setTimeout> | undefined;
  function stop(): void {
    clearTimeout(timer);
    timer = undefined;
  }
  function flush(): void {
    stop();
    draw();
  }
  return {
    request(): void {
      timer ??= setTimeout(flush, 250);
    },
    flush,
    stop,
  };
}
