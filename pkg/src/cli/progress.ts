import type { Progress } from "../node.js";

/** Work that ends sooner than this many milliseconds shows nothing. */
const PATIENCE = 1000;
/** The time between reports: a terminal rewrites one line, and a log file gets a new one. */
const PAUSE = process.stderr.isTTY ? 100 : 2000;

/** Does some work, and shows on stderr how far it is once the command has run for a second. */
export function withProgress<T>(label: string, work: (settings: { onProgress: Progress }) => T): T {
  let due = PATIENCE;
  const onProgress = (share: number): void => {
    if (performance.now() < due || share >= 1) return;
    due = performance.now() + PAUSE;
    const line = `${label}: ${Math.floor(100 * share)}%`;
    process.stderr.write(process.stderr.isTTY ? `\r${line}` : `${line}\n`);
  };
  try {
    onProgress(0);
    return work({ onProgress });
  } finally {
    if (process.stderr.isTTY && due > PATIENCE) process.stderr.write(`\r${" ".repeat(label.length + 6)}\r`);
  }
}
