/** The labels that the reader has switched off. The charts of one view share them. */
export class Hiding {
  #labels: ReadonlySet<string>;
  readonly #listeners = new Set<() => void>();

  constructor(labels: readonly string[] = []) {
    this.#labels = new Set(labels);
  }

  get labels(): ReadonlySet<string> {
    return this.#labels;
  }

  toggle(label: string): void {
    const next = new Set(this.#labels);
    if (!next.delete(label)) next.add(label);
    this.#labels = next;
    for (const listener of this.#listeners) listener();
  }

  /** Returns the call that stops listening. */
  listen(listener: () => void): () => void {
    this.#listeners.add(listener);
    return (): void => void this.#listeners.delete(listener);
  }
}
