import {
  type Experiment,
  identify,
  type Log,
  type Preview,
  type PreviewOptions,
  previewRecording,
  type ReadOptions,
  readRecording,
} from "geodpc";

export interface LogFile {
  name: string;
  content: ArrayBuffer | string;
}

export interface Logs {
  source: Pick<Experiment, "names" | "recordings" | "behavior">;
  warnings: string[];
}

/** Every move of a slider copies the experiment to a worker, which is too slow for more samples than this. */
const mostKept = 20_000;

/** The same columns of several files, as one set of recordings. Messages say which file they are about. */
function readLogs([files, options]: [readonly LogFile[], ReadOptions]): Logs {
  const logs = files.map(({ name, content }: LogFile): Log => {
    const prefix = files.length > 1 ? `${name}: ` : "";
    try {
      const log = readRecording(content, options);
      return { ...log, warnings: log.warnings.map((warning: string): string => prefix + warning) };
    } catch (error: unknown) {
      if (error instanceof Error) error.message = prefix + error.message;
      throw error;
    }
  });
  const names = logs[0]?.names;
  const recordings = logs.flatMap((log: Log): Log["recordings"] => log.recordings);
  const warnings = logs.flatMap((log: Log): string[] => log.warnings);
  if (recordings.reduce((sum, { u }): number => sum + u.length, 0) <= mostKept) {
    return { source: { names, recordings }, warnings };
  }
  const note =
    "This log is long, so the page keeps the estimate from all of it rather than the samples. Its windows and order cannot be changed here.";
  return { source: { names, behavior: identify({ recordings }) }, warnings: [...warnings, note] };
}

export const ownJobs = {
  previewLog: ([file, options]: [LogFile, PreviewOptions]): Preview =>
    previewRecording(file.content, options),
  readLogs,
};
