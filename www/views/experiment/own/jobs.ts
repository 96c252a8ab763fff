import {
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

export type Logs = Omit<Log, "u" | "y">;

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
  return {
    names: logs[0]?.names ?? { u: [], y: [] },
    recordings: logs.flatMap((log: Log): Log["recordings"] => log.recordings),
    warnings: logs.flatMap((log: Log): string[] => log.warnings),
  };
}

export const ownJobs = {
  previewLog: ([file, options]: [LogFile, PreviewOptions]): Preview =>
    previewRecording(file.content, options),
  readLogs,
};
