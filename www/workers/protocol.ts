import type { ErrorCode, Progress } from "geodpc";

/** Work done in a worker. Its input and result must survive `structuredClone`. */
export type Job = (input: never, progress: Progress) => unknown;

export type JobTable = Readonly<Record<string, Job>>;

export type Request = { kind: "load"; wasm: ArrayBuffer } | { kind: "run"; name: string; input: unknown };

export type Reply =
  | { kind: "loaded" | "started" }
  | { kind: "progress"; fraction: number }
  | { kind: "done"; result: unknown }
  /** Bad input: the worker is as good as before. */
  | { kind: "refused"; message: string; code?: ErrorCode; argument?: string }
  /** The module failed to load, or trapped: the worker cannot be trusted again. */
  | { kind: "broken"; message: string };
