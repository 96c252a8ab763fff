import { createReadStream } from "node:fs";
import { decode, MAX_BYTES } from "../text/decode.js";
import { type OwnKind, ownFile, parsedJson } from "../text/other-files.js";
import { checkSize } from "../text/refusals.js";
import { causeOf } from "./output.js";

export interface InputFile {
  name: string;
  content: Uint8Array;
}

/** Does some work on a file, and names the file in whatever goes wrong. */
export function naming<T>({ name }: Pick<InputFile, "name">, work: () => T): T {
  try {
    return work();
  } catch (error: unknown) {
    throw new Error(`${name}: ${causeOf(error)}`);
  }
}

/** A file's bytes, or standard input's for `-`. A stream has no size to ask, so it is counted as it comes. */
export async function readInput(path: string): Promise<InputFile> {
  const name = path === "-" ? "stdin" : path;
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path)) {
      size += chunk.length;
      checkSize("file", size, MAX_BYTES, "bytes");
      chunks.push(chunk);
    }
  } catch (error: unknown) {
    throw new Error(`${name}: ${causeOf(error)}`);
  }
  return { name, content: Buffer.concat(chunks) };
}

/** Which of geodpc's own files this is, if any. */
export function kindOf(file: InputFile): OwnKind | undefined {
  return naming(file, () => ownFile(parsedJson(decode(file.content, "a log")))?.kind);
}

/** The JSON object in a file. Another of geodpc's files than the `kind` wanted is refused with what it is. */
export function parseObject(file: InputFile, expected: string, kind?: OwnKind): object {
  return naming(file, () => {
    const text = decode(file.content, `${expected} in JSON`);
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch (error: unknown) {
      throw new Error(`expected ${expected} in JSON: ${(error as Error).message}`);
    }
    const own = ownFile(value);
    if (own && own.kind !== kind) throw new Error(`file is ${own.what}; expected ${expected}: ${own.remedy}`);
    if (typeof value === "object" && value !== null && !Array.isArray(value)) return value;
    throw new Error(`expected ${expected}, which is a JSON object`);
  });
}
