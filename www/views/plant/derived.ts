/** Something that is worked out in the background. With none of its parts, it has nothing to work from. */
export interface Outcome<Value> {
  /** While `working`, the value from before, if there is one. */
  value?: Value;
  error?: unknown;
  working?: boolean;
}

/** Gives `undefined` when its job was dropped. `isCurrent` tells whether the result is still wanted. */
type Compute<From, Value> = (from: From, isCurrent: () => boolean) => Promise<Value | undefined>;

/** A value that is worked out when it is asked for, and again only when what it depends on has changed. */
export class Derived<Value> {
  readonly #onChange: () => void;
  #key?: readonly unknown[];
  #outcome: Outcome<Value> = {};
  #asked = 0;
  #answered = 0;

  /** `onChange` is told when there is a new outcome to ask for. */
  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  /** `more` lists what `compute` reads beside `source`. Each is compared by identity. */
  from<From>(source: Outcome<From>, more: readonly unknown[], compute: Compute<From, Value>): Outcome<Value> {
    if (source.working) return { value: this.#outcome.value, working: true };
    if (source.value === undefined) {
      [this.#key, this.#outcome, this.#answered] = [undefined, {}, ++this.#asked];
      return { error: source.error };
    }
    const key = [source.value, ...more];
    if (!this.#key?.every((part, i): boolean => part === key[i])) {
      this.#key = key;
      this.#outcome = { value: this.#outcome.value, working: true };
      void this.#run(source.value, compute);
    }
    return this.#outcome;
  }

  async #run<From>(from: From, compute: Compute<From, Value>): Promise<void> {
    const turn = ++this.#asked;
    const isCurrent = (): boolean => turn === this.#asked;
    const { value, error } = await (async () => compute(from, isCurrent))().then(
      (result): Outcome<Value> => ({ value: result }),
      (fault: unknown): Outcome<Value> => ({ error: fault }),
    );
    if (value === undefined && error === undefined) {
      if (isCurrent()) this.#key = undefined;
    } else if (isCurrent() || (value !== undefined && turn > this.#answered && this.#outcome.working)) {
      // An overtaken value is still shown, as stale, so that a figure follows a drag.
      [this.#outcome, this.#answered] = [{ value, error, working: !isCurrent() }, turn];
      this.#onChange();
    }
  }
}

/** The outcome of something quick, which may throw. */
export function attempt<From, Value>(source: Outcome<From>, compute: (from: From) => Value): Outcome<Value> {
  if (source.value === undefined) return { error: source.error, working: source.working };
  try {
    return { value: compute(source.value), working: source.working };
  } catch (error: unknown) {
    return source.working ? { working: true } : { error };
  }
}
