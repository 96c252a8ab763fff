import { GeodpcError } from "../../error.js";
import { describe, readOptions } from "../../settings.js";
import { checkSize } from "../refusals.js";

const MAX_FILES = 1000;

export interface Source {
  content: unknown;
  name: string;
  /** What its messages start with. A lone file with no name needs nothing. */
  prefix: string;
}

function sourceOf(file: unknown, place: number, alone: boolean): Source {
  const isContent =
    typeof file !== "object" || file === null || ArrayBuffer.isView(file) || file instanceof ArrayBuffer;
  if (isContent || !("content" in file))
    return { content: file, name: `file ${place + 1}`, prefix: alone ? "" : `file ${place + 1}: ` };
  const { name, content } = readOptions(file as Partial<Source>, ["name", "content"], "file");
  if (typeof name === "string") return { content, name, prefix: `${name}: ` };
  throw new GeodpcError("invalid-type", `a file's name is ${describe(name)}; expected a string`, "file");
}

/** One file or a list of them, each with or without a name. */
export function sourcesOf(file: unknown): Source[] {
  const list: unknown[] = Array.isArray(file) ? file : [file];
  if (list.length === 0)
    throw new GeodpcError("invalid-shape", "file is an empty list; expected at least one log", "file");
  checkSize("file", list.length, MAX_FILES, "logs");
  return Array.from(list, (each, place) => sourceOf(each, place, list.length === 1));
}

/** Does some work on a file, and names the file in a refusal. */
export function within<T>({ prefix }: Source, work: () => T): T {
  try {
    return work();
  } catch (error: unknown) {
    throw error instanceof GeodpcError
      ? new GeodpcError(error.code, prefix + error.message, error.argument)
      : error;
  }
}
