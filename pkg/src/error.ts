/**
 * - `invalid-type`, `invalid-shape`, `invalid-value`: an argument of the wrong kind, size or range.
 * - `unknown-option`: a name that the call does not have.
 * - `insufficient-data`: a recording too short, or too poorly excited, to use.
 * - `unreadable`: a file or text that cannot be read, or can be read in two ways.
 * - `too-large`: past one of the stated limits, or out of memory.
 * - `not-ready`: a call before `init`, or a step before `reset`.
 * - `numerical`: a computation that floating point cannot carry out.
 */
export type ErrorCode =
  | "invalid-type"
  | "invalid-shape"
  | "invalid-value"
  | "unknown-option"
  | "insufficient-data"
  | "unreadable"
  | "too-large"
  | "not-ready"
  | "numerical";

/** Bad input. The call that throws it has changed nothing. */
export class GeodpcError extends Error {
  override readonly name = "GeodpcError";
  readonly code: ErrorCode;
  /** The argument at fault, such as `"rho"` or `"controllers[0].Q"`, when there is one. */
  readonly argument: string | undefined;

  constructor(code: ErrorCode, message: string, argument?: string) {
    super(message);
    this.code = code;
    this.argument = argument;
  }
}
