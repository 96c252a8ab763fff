import type { SlotStorage } from "./storage.js";

/** The shared experiment, the last one that was no preset, and each view's state, hidden curves and private data. */
export type Slot = "experiment" | "own" | `${"state" | "hidden" | "kept"}/${string}`;

/** What the slots held before one action of the user's, and the view in which it was taken. */
interface Step {
  view: string;
  before: Partial<Record<Slot, unknown>>;
}

const mostSteps = 50;

function isStep(step: Partial<Step> | null): step is Step {
  return typeof step?.view === "string" && typeof step.before === "object" && step.before !== null;
}

/** All that a user has done in one element, with undo. Values are never changed in place. */
export class Work {
  #slots: Partial<Record<Slot, unknown>> = {};
  #past: Step[] = [];
  #future: Step[] = [];
  /** The step that changes join, until the user's next action. */
  #open?: Step;
  #storage?: SlotStorage;

  get stored(): boolean {
    return this.#storage !== undefined;
  }

  get canUndo(): boolean {
    return this.#past.length > 0;
  }

  get canRedo(): boolean {
    return this.#future.length > 0;
  }

  /** Takes what the storage holds, and writes every later change to it. Without one, stops writing. */
  async keepIn(storage: SlotStorage | undefined): Promise<void> {
    this.#storage = storage;
    if (!storage) return;
    const { past, ...slots } = await storage.read();
    this.#slots = { ...this.#slots, ...slots };
    this.#past = Array.isArray(past) ? past.filter(isStep) : [];
  }

  get(slot: Slot): unknown {
    return this.#slots[slot];
  }

  /** A change that `undo` takes back. */
  change(view: string, slot: Slot, value: unknown): void {
    if (value === this.#slots[slot]) return;
    if (!this.#open) {
      this.#open = { view, before: {} };
      [this.#past, this.#future] = [[...this.#past, this.#open].slice(-mostSteps), []];
    }
    if (!(slot in this.#open.before)) {
      this.#open.before[slot] = this.#slots[slot];
      this.#storage?.write("past", this.#past);
    }
    this.set(slot, value);
  }

  /** A change that is not worth a step, such as the position of a running animation. */
  set(slot: Slot, value: unknown): void {
    this.#slots[slot] = value;
    this.#storage?.write(slot, value);
  }

  /** The next change begins a new step. */
  endStep(): void {
    this.#open = undefined;
  }

  /** Gives the view that shows the difference, or `undefined` if there was nothing to undo. */
  undo(): string | undefined {
    return this.#move(this.#past, this.#future);
  }

  redo(): string | undefined {
    return this.#move(this.#future, this.#past);
  }

  clear(): void {
    [this.#slots, this.#past, this.#future, this.#open] = [{}, [], [], undefined];
    this.#storage?.clear();
  }

  #move(from: Step[], to: Step[]): string | undefined {
    this.endStep();
    const step = from.pop();
    if (!step) return undefined;
    const slots = Object.keys(step.before) as Slot[];
    to.push({ view: step.view, before: Object.fromEntries(slots.map((slot) => [slot, this.get(slot)])) });
    for (const slot of slots) this.set(slot, step.before[slot]);
    this.#storage?.write("past", this.#past);
    return step.view;
  }
}

/** Ends a step at each action under `target`, so that a whole drag, with all that it sets off, is undone as one. */
export function stepAtActions(target: EventTarget, work: Work): void {
  function act(event: Event): void {
    const isSlider = event.target instanceof HTMLInputElement && event.target.type === "range";
    const goesOn = event instanceof KeyboardEvent ? event.repeat : event.type === "change" && isSlider;
    if (!goesOn) work.endStep();
  }
  for (const type of ["pointerdown", "keydown", "change"]) target.addEventListener(type, act, true);
}
