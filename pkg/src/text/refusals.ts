import { GeodpcError } from "../error.js";

/** Text from a file as a message quotes it: on one line, and short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

/** The first few of a list, for a message. */
export function some(items: readonly (string | number)[], most = 8): string {
  const shown = items.slice(0, most).join(", ");
  return items.length > most ? `${shown} and ${items.length - most} more` : shown;
}

export function unreadable(message: string, argument = "file"): GeodpcError {
  return new GeodpcError("unreadable", message, argument);
}

export function checkSize(argument: string, count: number, limit: number, things: string): void {
  if (count <= limit) return;
  const message = `${argument} has more than ${limit.toLocaleString("en")} ${things}, which is the limit`;
  throw new GeodpcError("too-large", message, argument);
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}
