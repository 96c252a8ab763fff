import type { Readable } from "node:stream";

/** Room for a long preview of the reference. */
export const MAX_LINE = 4_000_000;

/** A stream's lines as they come. One that is too long is not kept, and comes as `undefined`. */
export async function* linesOf(stream: Readable): AsyncGenerator<string | undefined> {
  let line: string | undefined = "";
  for await (const chunk of stream.setEncoding("utf8")) {
    for (const [i, piece] of (chunk as string).split("\n").entries()) {
      if (i > 0) {
        yield line;
        line = "";
      }
      line = line === undefined || line.length + piece.length > MAX_LINE ? undefined : line + piece;
    }
  }
  if (line !== "") yield line;
}
