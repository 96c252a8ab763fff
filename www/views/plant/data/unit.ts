import { select } from "../../../ui/controls.js";
import type { Field } from "../../../ui/field.js";
import type { Store } from "../store.js";
import type { Work } from "../work.js";
import { unknownUnit } from "./data.js";

const units = [
  { value: "ms", label: "milliseconds" },
  { value: "s", label: "seconds" },
  { value: "min", label: "minutes" },
  { value: "h", label: "hours" },
  { value: "d", label: "days" },
] as const;

export function unitChoice(store: Store<Work>, mayBeUnknown: boolean): Field<Work["unit"]> {
  const onChange = (unit: Work["unit"]): void => store.change({ unit });
  const choices = mayBeUnknown ? [{ value: unknownUnit, label: "not known" } as const, ...units] : units;
  return select<Work["unit"]>({ label: "Unit of time", choices, value: store.value.unit, onChange });
}
