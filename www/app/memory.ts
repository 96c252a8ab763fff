import { Hiding } from "../chart/hiding.js";
import { messageOf } from "../ui/format.js";
import { savedList } from "../ui/saved.js";
import type { View, ViewContext } from "../views/view.js";
import type { Slot, Work } from "./work.js";

interface Memory extends Pick<ViewContext<unknown>, "state" | "save" | "kept" | "keep"> {
  hiding: Hiding;
}

export interface MemoryEvents {
  write(slot: Slot, value: unknown, undoable: boolean): void;
  fail(message: string): void;
}

export function savedLabels(saved: unknown): string[] {
  return savedList(saved, "hidden", 1000).map(String);
}

/** The part of a view's context that reads and writes its slots. */
export function memoryOf(name: string, view: View<unknown>, work: Work, events: MemoryEvents): Memory {
  /** The storage may hold anything. What cannot be read stays there until the view saves over it. */
  function read<Value>(slot: Slot, parse: (saved: unknown) => Value): Value | undefined {
    try {
      return work.get(slot) === undefined ? undefined : parse(work.get(slot));
    } catch (error: unknown) {
      events.fail(`Your stored work could not be opened: ${messageOf(error)}.`);
      return undefined;
    }
  }
  const hiding = new Hiding(read(`hidden/${name}`, savedLabels));
  hiding.listen((): void => {
    events.write(`hidden/${name}`, hiding.labels.size > 0 ? [...hiding.labels] : undefined, true);
  });
  return {
    hiding,
    state: read(`state/${name}`, view.parse) ?? structuredClone(view.initial),
    save(state, { undoable = true } = {}): void {
      const same = JSON.stringify(state) === JSON.stringify(work.get(`state/${name}`) ?? view.initial);
      if (!same) events.write(`state/${name}`, state, undoable);
    },
    kept: view.parseKept && read(`kept/${name}`, view.parseKept),
    keep: (kept, { undoable = true } = {}): void => events.write(`kept/${name}`, kept, undoable),
  };
}
