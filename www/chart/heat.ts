import { type Child, svg } from "../ui/dom.js";
import { formatNumber } from "../ui/format.js";
import type { Paint } from "../ui/palette.js";
import { slide, slidePicture } from "./picture.js";

export interface HeatData {
  title: string;
  caption: string;
  x: { label: string; values: readonly number[] };
  y: { label: string; values: readonly number[] };
  /** Whether to outline the lowest cost of each row, or only the lowest of all. */
  outline: "rows" | "lowest";
  /** `cost[i][j]` is at `y.values[i]` and `x.values[j]`: `null` where a loop failed, missing until known. */
  cost: readonly (readonly (number | null | undefined)[])[];
}

export interface HeatCell {
  row: number;
  column: number;
  cost: number | null | undefined;
  text: string;
  /** The background, and an ink that is readable on it. None without a cost. */
  colors?: [string, string];
  /** Outlined. */
  best: boolean;
}

/** Light to dark, so that the order survives in gray and for every kind of color vision. */
const ramp = [
  [252, 247, 196],
  [160, 216, 186],
  [58, 160, 196],
  [36, 82, 160],
  [22, 28, 84],
] as const;

/** Costs beyond this many times the lowest share the darkest color, so that one wild loop hides nothing. */
const widestRatio = 30;

function colorsAt(share: number): [string, string] {
  const position = Math.min(Math.max(share, 0), 0.999) * (ramp.length - 1);
  const [from = ramp[0], to = ramp[0]] = ramp.slice(Math.floor(position));
  const rgb = from.map((start, i): number => Math.round(start + (position % 1) * ((to[i] ?? 0) - start)));
  const [red = 0, green = 0, blue = 0] = rgb.map((value): number => ((value / 255 + 0.055) / 1.055) ** 2.4);
  return [`rgb(${rgb.join(",")})`, 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.179 ? "#000" : "#fff"];
}

/** The cells as they are laid out: the largest y first. */
export function heatRows({ x, y, cost, outline }: HeatData): HeatCell[][] {
  const known = (values: HeatData["cost"][number]): number[] => values.filter((v) => typeof v === "number");
  const low = Math.max(Math.min(...known(cost.flat())), Number.MIN_VALUE);
  const ratio = Math.min(Math.max(Math.max(...known(cost.flat())) / low, 1.1), widestRatio);
  const rows = y.values.map((_, row: number): HeatCell[] =>
    x.values.map((_, column: number): HeatCell => {
      const value = cost[row]?.[column];
      const rivals = known(outline === "rows" ? (cost[row] ?? []) : cost.flat());
      const cell = { row, column, cost: value, best: value === Math.min(...rivals) };
      if (typeof value !== "number") return { ...cell, text: value === null ? "×" : "" };
      const colors = colorsAt(Math.log(value / low) / Math.log(ratio));
      return { ...cell, text: formatNumber(value, value < 1 || value >= 1e6 ? 2 : 3), colors };
    }),
  );
  return rows.reverse();
}

export function heatPicture(data: HeatData, paint: Paint): SVGSVGElement {
  const [left, top] = [100, 48];
  const width = (slide.width - left - 24) / data.x.values.length;
  const height = (slide.height - top - 56) / data.y.values.length;
  const bottom = slide.height - 56;
  const text = (content: string, x: number, y: number, fill = paint("muted")): Child =>
    svg("text", { x, y: y + 4.5, fill, "text-anchor": "middle" }, content);

  const parts = heatRows(data).flatMap((cells: HeatCell[], line: number): Child[] =>
    cells.flatMap(({ row, column, colors, best, text: content }: HeatCell): Child[] => {
      const [x, y] = [left + column * width, top + line * height];
      const [fill, ink] = colors ?? [paint("surface"), paint("text")];
      const outline = { x: x + 3, y: y + 3, width: width - 7, height: height - 7, fill: "none", stroke: ink };
      return [
        svg("rect", { x, y, width: width - 1, height: height - 1, fill }),
        best && svg("rect", outline),
        text(content, x + width / 2, y + height / 2, ink),
        column === 0 && text(formatNumber(data.y.values[row] ?? 0, 2), left - 28, y + height / 2),
        row === 0 && text(formatNumber(data.x.values[column] ?? 0, 2), x + width / 2, bottom + 14),
      ];
    }),
  );
  const side = svg(
    "g",
    { transform: `translate(24 ${(top + bottom) / 2}) rotate(-90)` },
    text(data.y.label, 0, 0),
  );
  return slidePicture(
    data.title,
    paint,
    ...parts,
    side,
    text(data.x.label, (left + slide.width) / 2, bottom + 36),
  );
}
