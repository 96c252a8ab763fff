import type { Behavior } from "geodpc";
import { formatNumber, messageOf } from "../../../ui/format.js";
import { savedObject } from "../../../ui/saved.js";
import { type Arrival, freshExperiment } from "./adopt.js";
import type { LogFile } from "./jobs.js";

/** The package's own limit on a file, checked here before the bytes are read at all. */
const maxBytes = 64e6;

export async function readFiles(files: readonly File[]): Promise<LogFile[]> {
  const size = files.reduce((sum: number, file: File): number => sum + file.size, 0);
  if (size > maxBytes) {
    throw new Error(`That is ${formatNumber(size / 1e6)} MB; the page reads at most ${maxBytes / 1e6} MB.`);
  }
  return Promise.all(files.map(async (file) => ({ name: file.name, content: await file.arrayBuffer() })));
}

function textOf(content: ArrayBuffer | string): string {
  return typeof content === "string" ? content : new TextDecoder().decode(content);
}

/** A saved experiment or behavior. Anything that does not look like JSON gives `undefined`. */
export function savedArrival({ name, content }: LogFile): Arrival | undefined {
  if (!/\.json$/i.test(name) && !/^\s*\{/.test(textOf(content.slice(0, 64)))) return undefined;
  let saved: Record<string, unknown>;
  try {
    saved = savedObject(JSON.parse(textOf(content)), "its content");
  } catch (error: unknown) {
    throw new Error(`${name} is not a saved experiment or behavior: ${messageOf(error)}`);
  }
  if (!("basis" in saved)) return { experiment: saved, fresh: false };
  const behavior = saved as unknown as Behavior;
  return { experiment: freshExperiment({ title: name, behavior }, ["deepc"]), fresh: true };
}
