import type { Color } from "../ui/palette.js";
import type { Stroke } from "../ui/strokes.js";

/** `null` is a gap. So is anything that the axis cannot show, such as zero on a log axis. */
export type Values = readonly (number | null)[];

export interface Series {
  /** Series with one label share an entry in the legend. */
  label: string;
  /** Increasing. Default: the chart's `x`, or 0, 1, 2, … */
  x?: readonly number[];
  y: Values;
  stroke: Stroke;
  /** `"steps"` holds each value until the next. Default `"line"`. */
  shape?: "line" | "steps" | "points" | "rings";
  /** Let the curve leave the chart rather than stretch the axis. */
  clip?: boolean;
}

/** A shaded area between two curves. With a series' label, it is shown and hidden with that series. */
export interface Band {
  label: string;
  x?: readonly number[];
  low: Values;
  high: Values;
  color: Color;
  /** Default 0.16. */
  opacity?: number;
  shape?: "line" | "steps";
  clip?: boolean;
}

/** A shaded stretch of the x axis, with its label at the top, or at the bottom where it meets another. */
export interface Span {
  label: string;
  from: number;
  to: number;
  color: Color;
}

/** A line across the chart where `axis` has the value `at`, with its label beside it. */
export interface Rule {
  label: string;
  axis: "x" | "y";
  at: number;
  stroke: Stroke;
}

export type Interval = readonly [number, number];

export interface ChartOptions {
  title: string;
  xLabel: string;
  yLabel?: string;
  xLog?: boolean;
  yLog?: boolean;
  /** Of the plot, in CSS pixels. Default 260; less where the chart is narrow. */
  height?: number;
  /** Default true. Exported pictures always have one. */
  legend?: boolean;
  /** A sentence or two under the chart. */
  caption?: string;
}

export interface ChartData extends Partial<Pick<ChartOptions, "title" | "xLabel" | "yLabel" | "caption">> {
  /** What one unit of every x in here stands for, such as a sample time. Default 1. */
  xUnit?: number;
  x?: readonly number[];
  series: readonly Series[];
  bands?: readonly Band[];
  spans?: readonly Span[];
  rules?: readonly Rule[];
  /** Default: what the data needs. */
  xRange?: Interval;
  yRange?: Interval;
  /** The text alternative. Default: each curve's start, end and extremes. */
  description?: string;
}
