import type { Analysis } from "geodpc";
import { createFigure } from "../../chart/figure.js";
import type { ChartData, Series } from "../../chart/types.js";
import { type Child, fill, html } from "../../ui/dom.js";
import { sentence } from "../../ui/format.js";
import { cssPaint, type Paint } from "../../ui/palette.js";
import { referenceStroke } from "../../ui/strokes.js";
import { table } from "../../ui/table.js";
import type { ViewContext } from "../view.js";
import { type Nyquist, nyquistDescription, nyquistPicture, nyquistTable } from "./nyquist.js";
import { inputName, marginRows, type Terms, verdicts } from "./words.js";

export interface MarginsPanel {
  element: HTMLElement;
  /** The analysis' `warnings` are left to the caller, to show with its others. */
  show(analysis: Analysis, terms?: Terms): void;
}

/** A disk that has no end on one side is drawn out to here. */
const farEnd = -1e3;
/** Below this, the sensitivity's curve is of no interest. */
const leastSensitivity = 0.01;

function nyquistOf({ response, diskGains, stable }: Analysis, terms: Terms): Nyquist {
  const { lower, upper } = diskGains;
  return {
    curves: response.nyquist.map((curve, i, all) => ({ ...curve, name: inputName(terms, i, all.length) })),
    disk: stable ? [lower ? -1 / lower : farEnd, upper ? -1 / upper : 0] : undefined,
  };
}

function sensitivityOf({ response }: Analysis, { sampleTime, unit }: Terms): ChartData {
  const { frequencies, sensitivity, worstSensitivity } = response;
  const from = Math.max(
    0,
    sensitivity.findIndex((size: number): boolean => size > leastSensitivity),
  );
  const series: Series[] = [{ label: "this loop", y: sensitivity.slice(from), stroke: { color: "exact" } }];
  if (worstSensitivity) {
    const stroke = { color: "worst", width: 1.5, dash: [5, 3] } as const;
    series.push({ label: "the worst plant that the data allows", y: worstSensitivity.slice(from), stroke });
  }
  return {
    x: frequencies.slice(from).map((frequency: number): number => frequency / (sampleTime ?? 1)),
    xLabel: `Frequency (rad/${sampleTime === undefined ? "sample" : (unit ?? "unit of time")})`,
    series,
    rules: [{ label: "", axis: "y", at: 1, stroke: referenceStroke }],
  };
}

/** A loop's verdict, its margins, its Nyquist curve and its sensitivity. Needs margins.css. */
export function marginsPanel(context: Pick<ViewContext<unknown>, "chart">): MarginsPanel {
  const verdict = html("strong", { role: "status" });
  const reasons = html("p");
  const summary = html("div", {}, verdict, reasons);
  const figures = html("div");
  let nyquist: Nyquist = { curves: [] };
  const plane = html("div");
  const picture = createFigure(
    {
      title: "Nyquist curve",
      picture: (paint: Paint): SVGSVGElement => nyquistPicture(nyquist, paint),
      table: () => nyquistTable(nyquist),
    },
    plane,
  );
  const sensitivity = context.chart({
    title: "Sensitivity",
    xLabel: "",
    xLog: true,
    yLog: true,
    caption:
      "What the loop leaves of a disturbance at each frequency. Below 1 it is damped, and above 1 it is amplified.",
  });
  const pictures = html("div", { class: "columns" }, picture.element, sensitivity.element);

  return {
    element: html("div", { class: "margins stack" }, summary, pictures, figures),
    show(analysis: Analysis, terms: Terms = {}): void {
      const { tone, words } = verdicts[analysis.verdict];
      summary.className = `notice ${tone}`;
      if (verdict.textContent !== words) verdict.textContent = words;
      reasons.textContent = analysis.reasons.map(sentence).join(" ");
      const rows: Child[][] = marginRows(analysis, terms);
      fill(figures, analysis.stable && table("Margins", ["Margin", "Value", "Meaning"], rows));

      nyquist = nyquistOf(analysis, terms);
      fill(plane, nyquistPicture(nyquist, cssPaint));
      const caption =
        "How a swing of each frequency comes back round the loop. At −1 it would keep itself going. The shaded disk is the disk margin: the larger, the safer.";
      picture.setText({ caption, description: nyquistDescription(nyquist) });
      // An unstable loop has no steady answer to a disturbance.
      sensitivity.element.hidden = !analysis.stable;
      sensitivity.update(sensitivityOf(analysis, terms));
    },
  };
}
