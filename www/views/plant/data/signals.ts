import type { ChartData, Rule, Series, Span } from "../../../chart/types.js";
import type { Color } from "../../../ui/palette.js";
import { column } from "../../loop/channels.js";
import type { PlacedReading } from "../design/fit.js";
import type { Work } from "../work.js";
import { type Data, timeLabel } from "./data.js";
import type { Survey } from "./jobs.js";
import { type Role, rolesOf } from "./roles.js";
import { joined, type Trace } from "./thin.js";

const looks: Readonly<Record<Role, { title: string; color: Color }>> = {
  output: { title: "Output", color: "truth" },
  input: { title: "Input", color: "accent" },
  disturbance: { title: "Disturbance", color: "past" },
  unused: { title: "Not used", color: "noise" },
};
const order = Object.keys(looks) as Role[];
/** Unused columns are drawn too, to help in choosing, while there are no more charts than this. */
const mostCharts = 8;
const mostMarks = 100;
const gapStroke = { color: "warning", width: 1 } as const;

/** "Output: level", or "Output" where the channel has no name of its own. */
export function titleOf(role: Role, name: string): string {
  const { title } = looks[role];
  return name.startsWith(role) ? title + name.slice(role.length) : `${title}: ${name}`;
}

/** Bad readings are taken out of the curve, and ringed at the chart's edge, where they would flatten it. */
function marked(trace: Trace, role: Role, name: string, bad: readonly PlacedReading[]): Series[] {
  const own = bad.filter((one: PlacedReading): boolean => one.name === name);
  const times = new Set(own.map(({ time }): number => time));
  const y = trace.y.map((value, i): number | null => (times.has(trace.x[i] ?? 0) ? null : value));
  const stroke = { color: looks[role].color, width: 1.5 };
  const curve: Series = { label: name, x: trace.x, y, stroke, shape: role === "input" ? "steps" : "line" };
  if (own.length === 0) return [curve];
  const good = y.filter((value): value is number => value !== null);
  const [low, high] = [Math.min(...good), Math.max(...good)];
  const rings = own.map(({ value }): number => Math.min(high, Math.max(low, value)));
  const x = own.map(({ time }): number => time);
  return [
    { label: "bad reading, left out", x, y: rings, stroke: { color: "danger" }, shape: "rings" },
    curve,
  ];
}

function chartOf(trace: Trace, role: Role, name: string, bad: readonly PlacedReading[]): ChartData {
  const series = marked(trace, role, name, bad);
  const caption = series.length > 1 ? "Rings mark bad readings, which are left out." : "";
  return { title: titleOf(role, name), series, caption };
}

/** Where a curve has no values. */
function holes({ x, y }: Trace): [number, number][] {
  const found: [number, number][] = [];
  y.forEach((value, i): void => {
    if (value !== null) return;
    const last = found.at(-1);
    if (last && y[i - 1] === null) last[1] = x[i + 1] ?? last[1];
    else found.push([x[i - 1] ?? x[i] ?? 0, x[i + 1] ?? x[i] ?? 0]);
  });
  return found;
}

/** The logs' columns, with their gaps, their bad readings and what lies outside the chosen stretch. */
export function logCharts(survey: Survey, work: Work, bad: readonly PlacedReading[]): ChartData[] {
  const roles = rolesOf(survey.columns, work.roles);
  const [from, to] = work.stretch ?? [0, survey.end];
  const outside: Span[] = [
    { label: "not used", from: 0, to: from, color: "noise" } as const,
    { label: "not used", from: to, to: survey.end, color: "noise" } as const,
  ].filter((span: Span): boolean => span.to > span.from);
  const starts = survey.files.slice(1);
  const rules = starts.map(({ name, start }): Rule => {
    return { label: name, axis: "x", at: start, stroke: { color: "muted", width: 1, dash: [3, 3] } };
  });
  const isTimed = survey.isTimed || survey.step !== 1 || work.boxes.sampleTime;
  const xLabel = timeLabel({ unit: isTimed ? (survey.timeUnit ?? work.unit) : undefined });

  const charts = order.flatMap((role: Role) =>
    survey.columns.flatMap(({ name, trace }, i: number) => {
      if (!trace || roles[i] !== role) return [];
      const gaps = holes(trace).filter(
        ([start, end]): boolean => !starts.some((file) => start < file.start && file.start <= end),
      );
      const spans = gaps.map(
        ([start, end]): Span => ({ label: "gap", from: start, to: end, color: "warning" }),
      );
      // A line as well, as a short gap is too narrow for its shading to show.
      const marks = gaps
        .slice(0, mostMarks)
        .map(([at]): Rule => ({ label: "", axis: "x", at, stroke: gapStroke }));
      const chart = chartOf(trace, role, name, bad);
      const caption =
        `${gaps.length > 0 ? "Amber lines mark where gaps begin." : ""} ${chart.caption}`.trim();
      const axis = { xLabel, xRange: [0, survey.end || 1] as const };
      return [
        {
          role,
          chart: { ...chart, ...axis, caption, rules: [...rules, ...marks], spans: [...outside, ...spans] },
        },
      ];
    }),
  );
  return charts
    .filter(({ role }, i): boolean => role !== "unused" || i < mostCharts)
    .map(({ chart }) => chart);
}

/** One channel of every recording, as one trace. */
export function traceOf({ recordings, times }: Data, side: "u" | "y" | "d", channel: number): Trace {
  return joined(recordings.map((one, i) => ({ x: times[i] ?? [], y: column(one[side] ?? [], channel) })));
}

/** The channels of data that came from no log. */
export function dataCharts(data: Data): ChartData[] {
  const sides = [
    ["y", "output"],
    ["u", "input"],
    ["d", "disturbance"],
  ] as const;
  return sides.flatMap(([side, role]) =>
    (data.names[side] ?? []).map((name: string, i: number): ChartData => {
      return { ...chartOf(traceOf(data, side, i), role, name, []), xLabel: timeLabel(data) };
    }),
  );
}
