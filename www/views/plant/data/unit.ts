import { select } from "../../../ui/controls.js";
import type { Field } from "../../../ui/field.js";
import type { Store } from "../store.js";
import type { Work } from "../work.js";

const choices = [
  { value: "ms", label: "milliseconds" },
  { value: "s", label: "seconds" },
  { value: "min", label: "minutes" },
  { value: "h", label: "hours" },
  { value: "d", label: "days" },
] as const;

export function unitChoice(store: Store<Work>): Field<Work["unit"]> {
  const onChange = (unit: Work["unit"]): void => store.change({ unit });
  return select({ label: "Unit of time", choices, value: store.value.unit, onChange });
}
