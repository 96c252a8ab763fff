import type { Recording, Rows } from "./data.js";

/** A file's bytes, in UTF-8, UTF-16 or Windows-1252, or its text. */
export type FileContent = string | ArrayBuffer | ArrayBufferView;

/** A column's name, in any letter case and with or without its unit, or its number from 0. */
export type Column = string | number;

/** `" "` stands for any run of spaces and tabs. */
export type Delimiter = "," | ";" | "\t" | "|" | " ";

export interface PreviewOptions {
  /** Default: found from the file. */
  delimiter?: Delimiter;
}

export interface ReadOptions extends PreviewOptions {
  inputs: Column | readonly Column[];
  outputs: Column | readonly Column[];
  /** The column whose jumps are gaps. Default: found from the file. `false` uses none. */
  time?: Column | false;
  /** The decimal mark. Needed only where `1,234` or `1.234` can be read in two ways. */
  decimal?: "." | ",";
}

/** A log file's samples. `u` and `y` are the longest stretch. */
export interface Log extends Recording<Rows> {
  /** The stretches between gaps, oldest first. Ready for `identify({ recordings })`. */
  recordings: Recording<Rows>[];
  /** The chosen columns' names. */
  names: { u: string[]; y: string[] };
  /** The time column's median step: in its own unit, or in seconds for dates and clock times. */
  sampleTime?: number;
  /** Gaps, uneven sampling, and rows that were left out. */
  warnings: string[];
}

export interface PreviewColumn {
  /** From the header, or `"column 0"`, `"column 1"`, … */
  name: string;
  /** From a row of units under the header. */
  unit?: string;
  /** `"time"` is dates, clock times, or numbers that count time. */
  kind: "number" | "time" | "text" | "empty";
}

/** The start of a log file, for choosing columns. */
export interface Preview {
  columns: PreviewColumn[];
  /** The first ten rows of data, as written. */
  rows: string[][];
  delimiter: Delimiter;
}

/** `null`, `undefined` and numbers that are not finite are written as empty cells. */
export type Cell = string | number | boolean | null | undefined;
