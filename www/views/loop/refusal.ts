import { type Experiment, GeodpcError } from "geodpc";
import { messageOf } from "../../ui/format.js";

/** Every value under a path of keys, through all lists. */
function valuesAt(value: unknown, keys: readonly string[]): unknown {
  const [key, ...rest] = keys;
  if (key === undefined || typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item): unknown => valuesAt(item, keys));
  return valuesAt((value as Record<string, unknown>)[key], rest);
}

/**
 * The package's refusal of an edit, in the page's words: where the argument that it names is the one that
 * a control has just changed, the control's label takes its place.
 */
export function refusalOf(
  error: unknown,
  label: string | undefined,
  before: Experiment,
  after: Experiment,
): string {
  const message = messageOf(error);
  const argument = error instanceof GeodpcError ? error.argument : undefined;
  if (!argument || !message.startsWith(argument)) return message;
  const keys = argument.match(/[a-z]\w*/gi) ?? [];
  const changed = JSON.stringify(valuesAt(before, keys)) !== JSON.stringify(valuesAt(after, keys));
  const name = label && changed ? label : argument.replace(/^controllers\[\d+\]\./, "");
  return name + message.slice(argument.length);
}

/** What a control is called on the screen. */
export function labelIn(element: Element | undefined): string | undefined {
  return element?.querySelector(":scope > label")?.textContent ?? undefined;
}
