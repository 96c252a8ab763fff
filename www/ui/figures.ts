import { setAttributes } from "./dom.js";

/**
 * Ties figures to the settings that they were computed from, compared by identity. While the controls say
 * something else the figures are dimmed, and they are taken away if their computation is given up.
 */
export class Figures<Settings> {
  readonly #elements: readonly Element[];
  #asked?: Settings;
  #drawn?: Settings;
  #void = false;

  constructor(...elements: Element[]) {
    this.#elements = elements;
  }

  /** Whether the figures show what the controls say. */
  get current(): boolean {
    return this.#asked === this.#drawn;
  }

  /** The controls say this. */
  ask(settings: Settings): void {
    this.#asked = settings;
    this.#mark();
  }

  /** The figures show this, wholly or in part. */
  drew(settings: Settings): void {
    [this.#drawn, this.#void] = [settings, false];
    this.#mark();
  }

  /** The computation was cancelled, or failed. */
  giveUp(): void {
    this.#void = !this.current;
    this.#mark();
  }

  #mark(): void {
    const mark = !this.current && (this.#void ? "void" : "outdated");
    for (const element of this.#elements) setAttributes(element, { "data-drawn": mark });
  }
}
