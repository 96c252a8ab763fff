import { type Axis, extent } from "./axis.js";
import type { Band, ChartData, ChartOptions, Rule, Series, Span, Values } from "./types.js";

export type Placed<Mark> = Mark & { x: readonly number[] };

/** A chart with every default filled in: what the canvas, the pictures and the text are all made from. */
export interface Scene {
  title: string;
  caption: string;
  x: Axis;
  y: Axis;
  series: Placed<Series>[];
  bands: Placed<Band>[];
  spans: readonly Span[];
  rules: readonly Rule[];
}

/** Leaves out the series and bands whose labels are `hidden`. */
export function compose(options: ChartOptions, data: ChartData, hidden: ReadonlySet<string>): Scene {
  const { xLog = false, yLog = false } = options;
  const { xUnit } = data;
  // Rounded, so that 3 steps of 0.1 are exported as 0.3.
  const scaled = (x: number): number => (xUnit ? Number((x * xUnit).toPrecision(12)) : x);
  const shown = ({ label }: Series | Band): boolean => !hidden.has(label);
  const drawable = (value: number | null, log: boolean): boolean =>
    value !== null && Number.isFinite(value) && (!log || value > 0);

  /** Pairs values with their x, without the points that a log x axis cannot show. */
  function place(own: readonly number[] | undefined, values: Values): [number[], Values] {
    const given = own ?? data.x;
    const x: number[] = [];
    const y: (number | null)[] = [];
    values.forEach((value: number | null, i: number): void => {
      const at = given ? (given[i] ?? Number.NaN) : i;
      if (!drawable(at, xLog)) return;
      x.push(scaled(at));
      y.push(drawable(value, yLog) ? value : null);
    });
    return [x, y];
  }

  const series = data.series.filter(shown).map((one: Series): Placed<Series> => {
    const [x, y] = place(one.x, one.y);
    return { ...one, x, y };
  });
  const bands = (data.bands ?? []).filter(shown).map((band: Band): Placed<Band> => {
    const [x, low] = place(band.x, band.low);
    return { ...band, x, low, high: place(band.x, band.high)[1] };
  });
  const rules = (data.rules ?? [])
    .map((rule): Rule => (rule.axis === "x" ? { ...rule, at: scaled(rule.at) } : rule))
    .filter(({ axis, at }): boolean => drawable(at, axis === "x" ? xLog : yLog));

  const xs = [...series, ...bands].flatMap(({ x }): readonly number[] => x);
  const ys = [
    ...series.flatMap(({ y, clip }): Values => (clip ? [] : y)),
    ...bands.flatMap(({ low, high, clip }): Values => (clip ? [] : [...low, ...high])),
    ...rules.flatMap(({ axis, at }): Values => (axis === "y" ? [at] : [])),
  ];
  const dotted = series.some(({ shape }): boolean => shape === "points" || shape === "rings");
  return {
    title: data.title ?? options.title,
    caption: data.caption ?? options.caption ?? "",
    x: {
      label: data.xLabel ?? options.xLabel,
      log: xLog,
      range: data.xRange
        ? [scaled(data.xRange[0]), scaled(data.xRange[1])]
        : extent(xs, xLog, dotted ? 0.015 : 0),
      whole: xs.every(Number.isInteger),
    },
    y: {
      label: data.yLabel ?? options.yLabel ?? "",
      log: yLog,
      range: data.yRange ?? extent(ys, yLog, 0.07),
      whole: false,
    },
    series,
    bands,
    spans: (data.spans ?? []).map(
      (span): Span => ({ ...span, from: scaled(span.from), to: scaled(span.to) }),
    ),
    rules,
  };
}
