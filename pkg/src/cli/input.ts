import { createReadStream } from "node:fs";
import { MAX_BYTES } from "../text/decode.js";
import { checkSize } from "../text/refusals.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder; expected a file",
  EACCES: "there is no permission to read it",
};

/** A file's bytes, or standard input's for `-`. A stream has no size to ask, so it is counted as it comes. */
async function readBytes(path: string): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of path === "-" ? process.stdin : createReadStream(path)) {
    size += chunk.length;
    checkSize("file", size, MAX_BYTES, "bytes");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Reads a file with `parse`, and names the file in whatever goes wrong. */
export async function readInput<T>(path: string, parse: (bytes: Uint8Array) => T): Promise<T> {
  try {
    return parse(await readBytes(path));
  } catch (error: unknown) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new Error(`${path === "-" ? "stdin" : path}: ${CAUSES[code] ?? message}`);
  }
}
