import { messageOf } from "../../ui/format.js";
import { readNumber } from "../experiment/panel/typed.js";
import { BoxError } from "./store.js";

/** One number from the box `key`, which a refusal calls `label`. An empty box gives `undefined`. */
export function readDecimal(text: string | undefined, key: string, label: string): number | undefined {
  try {
    return readNumber(text ?? "", label);
  } catch (error: unknown) {
    throw new BoxError(key, messageOf(error).replace(" in row 1, column 1", ""));
  }
}
