import type { Contender, Experiment } from "geodpc";
import { extent } from "../../../chart/axis.js";
import { button } from "../../../ui/controls.js";
import { html } from "../../../ui/dom.js";
import { formatNumber } from "../../../ui/format.js";
import { type Slider, slider } from "../../../ui/slider.js";
import { column, perChannel, sourceOf } from "../../loop/channels.js";
import { gammaPair, isRobust, movedGamma, withGamma, withOptions } from "../../loop/contenders.js";
import { radiusSlider } from "../../loop/radius.js";
import type { Editor } from "../editor.js";
import type { Outcome } from "../runner.js";
import { boundSlider, boundText, inForce } from "./bound.js";
import { isSimulated, withData, withIdentify } from "./edits.js";

/** The smallest of …, 0.05, 0.5, 5, … that leaves room above the present noise and suits the output's size. */
function noiseCeiling({ noise, reference, lead }: Outcome): number {
  const [low, high] = extent(column([...lead.y, ...reference.y], 0), false, 0);
  const wanted = Math.max(2.4 * (noise[0] ?? 0), (high - low) / 20);
  return Number(`5e${Math.ceil(Math.log10(wanted / 5))}`);
}

/** With one noise level for each output, the slider shows the first and scales them all. */
export function noiseSlider(editor: Editor): HTMLElement {
  let ratios = [1];
  let plant: unknown;
  const field = editor.bind(
    (onChange: (value: number) => void): Slider =>
      slider({
        label: "Measurement noise",
        symbol: { text: "σ", color: "noise" },
        min: 0,
        max: 0.5,
        step: 0.005,
        value: 0,
        onChange,
      }),
    (draft, outcome): number => perChannel(draft.noise ?? outcome?.noise ?? 0, 1)[0] ?? 0,
    (draft, value): Experiment => {
      const even = ratios.every((ratio: number): boolean => ratio === 1);
      return { ...draft, noise: even ? value : ratios.map((ratio: number): number => ratio * value) };
    },
  );
  editor.onOutcome((outcome: Outcome): void => {
    const { experiment, noise } = outcome;
    const source = sourceOf(experiment);
    if (source === plant) return;
    plant = source;
    ratios = noise.map((sigma: number): number => (noise[0] ? sigma / noise[0] : 1));
    const max = noiseCeiling(outcome);
    field.setRange(0, max, Number((max / 100).toPrecision(1)));
  });
  return field.element;
}

/** `distance` gives how far the estimate is from the true subspace, and whether that is itself an estimate. */
export function rhoSlider(editor: Editor, distance: () => [number | undefined, boolean]): HTMLElement {
  const rho = (): number | undefined => inForce(editor.draft, editor.outcome, isRobust)?.rho;
  const write = (draft: Experiment, value: number): Experiment =>
    withOptions(draft, isRobust, { rho: value });
  const { element } = editor.bind(radiusSlider, rho, write);
  const remark = html("p", { class: "hint reach" });
  element.append(remark);
  editor.onSettings((): void => {
    const [away, estimated] = distance();
    const lead = "How wrong the estimated subspace may be.";
    const place = `The true one lies ${estimated ? "about " : ""}${formatNumber(away ?? 0, 2)} away`;
    const reach =
      (away ?? 0) <= (rho() ?? 0)
        ? "inside this ball."
        : "outside this ball: here ρ is a tuning knob, not a guarantee.";
    remark.textContent = away === undefined ? lead : `${lead} ${place}, ${reach}`;
  });
  return element;
}

export function gammaSlider(editor: Editor): HTMLElement {
  const gamma = (): Contender["gamma"] => inForce(editor.draft, editor.outcome, isRobust)?.gamma;
  return boundSlider(editor, {
    label: "Trust in the past",
    symbol: { text: "γ", color: "past" },
    min: 0.1,
    max: 1000,
    log: true,
    readout: (): string => (typeof gamma() === "object" ? "outputs" : ""),
    read: (): number | undefined => gammaPair(gamma())?.y,
    write: (draft, value): Experiment => withGamma(draft, movedGamma(gamma(), value)),
  });
}

/** A slow plant's windows can be longer than the slider, which then grows to hold them. */
export function windowSlider(editor: Editor, key: "past" | "horizon"): HTMLElement {
  const track =
    key === "past" ? { label: "Past window", min: 1, max: 30 } : { label: "Horizon", min: 2, max: 60 };
  const field = editor.bind(
    (onChange: (value: number) => void): Slider =>
      slider({ ...track, step: 1, value: track.min, readout: (): string => "steps", onChange }),
    (draft, outcome) => (draft.behavior ? undefined : (draft.identify?.[key] ?? outcome?.behavior[key])),
    (draft, value): Experiment => withIdentify(draft, { [key]: value }),
  );
  let plant: unknown;
  editor.onOutcome(({ experiment, behavior }: Outcome): void => {
    if (sourceOf(experiment) !== plant)
      field.setRange(track.min, Math.max(track.max, Math.ceil(1.5 * behavior[key])), 1);
    plant = sourceOf(experiment);
  });
  return field.element;
}

export function samplesSlider(editor: Editor): HTMLElement {
  return boundSlider(editor, {
    label: "Data length",
    min: 50,
    max: 1000,
    step: 5,
    readout: (): string => "samples",
    read: (draft, outcome) =>
      isSimulated(draft) ? (draft.data?.samples ?? outcome?.behavior.samples) : undefined,
    write: (draft, samples): Experiment => withData(draft, { samples }),
  });
}

function readSeed(text: string): number | undefined {
  if (Number.isNaN(Number(text))) throw new Error(`Seed is “${text}”; expected a whole number`);
  return text.trim() === "" ? undefined : Number(text);
}

export function seedControls(editor: Editor): HTMLElement {
  const box = boundText(editor, {
    label: "Seed",
    read: (draft): string => String(draft.seed),
    write: (draft, text): Experiment => ({ ...draft, seed: readSeed(text) ?? draft.seed }),
  });
  function draw(): void {
    const seed = ((editor.draft.seed ?? 0) + 1 + Math.floor(Math.random() * 99_998)) % 100_000;
    editor.edit({ ...editor.draft, seed });
  }
  return html("div", { class: "seed" }, box, button("New seed", draw));
}
