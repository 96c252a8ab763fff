/** Where the Your plant view takes its data from. */
export const sources = ["log", "model"] as const;
export type Source = (typeof sources)[number];

let asked: Source | undefined;

/** For a button in another view, just before it leaves for this one. */
export function askFor(source: Source): void {
  asked = source;
}

/** The source that was last asked for, once. */
export function askedFor(): Source | undefined {
  const source = asked;
  asked = undefined;
  return source;
}
