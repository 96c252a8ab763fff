import type { Behavior, NamedFile } from "geodpc";
import { formatNumber, messageOf } from "../../../ui/format.js";
import { savedObject } from "../../../ui/saved.js";
import type { Dropped } from "../../view.js";

/** The package's own limit on a file, checked here before the bytes are read at all. */
const maxBytes = 64e6;

/** Copies in memory, which can still be read after the files on disk have changed. */
export async function copiesOf(dropped: Dropped): Promise<File[]> {
  const files = typeof dropped === "string" ? [new File([dropped], "Pasted data")] : dropped;
  const size = files.reduce((sum: number, file: File): number => sum + file.size, 0);
  if (size > maxBytes) {
    throw new Error(`That is ${formatNumber(size / 1e6)} MB; the page reads at most ${maxBytes / 1e6} MB.`);
  }
  return Promise.all(
    files.map(async (file): Promise<File> => new File([await file.arrayBuffer()], file.name)),
  );
}

export function contentsOf(files: readonly File[]): Promise<NamedFile[]> {
  return Promise.all(files.map(async (file) => ({ name: file.name, content: await file.arrayBuffer() })));
}

/** Neither is checked yet. */
export interface Saved {
  experiment?: unknown;
  behavior?: Behavior;
}

/** What a JSON file holds. Any other file gives `undefined`, and JSON that cannot be opened here is refused. */
export async function savedIn(file: File): Promise<Saved | undefined> {
  if (!/\.json$/i.test(file.name) && !/^\s*\{/.test(await file.slice(0, 64).text())) return undefined;
  let saved: Record<string, unknown>;
  try {
    saved = savedObject(JSON.parse(await file.text()), "its content");
  } catch (error: unknown) {
    throw new Error(`${file.name} is not a saved experiment or behavior: ${messageOf(error)}`);
  }
  if ("basis" in saved) return { behavior: saved as unknown as Behavior };
  if ("runs" in saved) {
    throw new Error(
      `${file.name} holds the results of a run, which cannot be run again from here. Open the file that “Save experiment” gives, or a log.`,
    );
  }
  if ("options" in saved) {
    throw new Error(
      `${file.name} is a saved controller. Run it with Controller.restore or geodpc control; to change it, open the log that it came from.`,
    );
  }
  if ("version" in saved) return { experiment: saved };
  throw new Error(
    `${file.name} is JSON, but not a saved experiment or behavior. Save the log as CSV, and open that.`,
  );
}
