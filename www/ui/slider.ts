import { html, setAttributes } from "./dom.js";
import { type Field, type FieldOptions, frame } from "./field.js";
import { formatNumber } from "./format.js";
import type { Color } from "./palette.js";

export interface SliderOptions extends FieldOptions<number> {
  /** The slider's range. The number box takes any number, so check it where it is used. */
  min: number;
  max: number;
  step?: number;
  /** Equal ratios take equal lengths, with 20 stops to a decade. `min` must be positive. */
  log?: boolean;
  /** Shown after the label, in the symbol's color. */
  symbol?: { text: string; color: Color };
  /** A second reading beside the number box, such as ρ in degrees. */
  readout?(value: number): string;
}

export interface Slider extends Field<number> {
  /** For a linear slider. Call `set` afterwards. */
  setRange(min: number, max: number, step: number): void;
}

/** A native slider with a number box. It calls back all through a drag. */
export function slider(options: SliderOptions): Slider {
  const { label, symbol, log } = options;
  const toTrack = (value: number): number => (log ? Math.log10(Math.max(value, options.min)) : value);
  const [min, max] = [toTrack(options.min), toTrack(options.max)];
  const range = html("input", { type: "range", min, max, step: log ? 0.05 : (options.step ?? "any") });
  const box = html("input", { type: "number", step: "any", "aria-label": `${symbol?.text ?? label} value` });
  const readout = html("span", { class: "readout" });
  const name = symbol && html("i", { class: "symbol" }, symbol.text);
  const field = frame("slider", [label, name && " ", name], options.hint, [range, box], readout);
  if (symbol) field.element.style.setProperty("--tint", `var(--${symbol.color})`);

  let typing = false;
  let blank = false;
  function show(value: number): void {
    if (blank && !typing) {
      blank = false;
      field.setError();
    }
    range.valueAsNumber = toTrack(value);
    const filled = (range.valueAsNumber - Number(range.min)) / (Number(range.max) - Number(range.min) || 1);
    range.style.setProperty("--filled", `calc(9px + ${filled} * (100% - 18px))`);
    if (!typing)
      box.value = String(
        Number.isInteger(value) ? value : Number(value.toPrecision(Math.abs(value) < 0.01 ? 3 : 4)),
      );
    readout.textContent = options.readout?.(value) ?? "";
    range.setAttribute("aria-valuetext", `${formatNumber(value)} ${readout.textContent}`.trim());
  }
  function change(value: number): void {
    typing = false;
    field.setError();
    show(value);
    options.onChange(value);
  }

  range.addEventListener("input", (): void =>
    change(log ? Number((10 ** range.valueAsNumber).toPrecision(2)) : range.valueAsNumber),
  );
  box.addEventListener("input", (): void => {
    typing = true;
  });
  box.addEventListener("blur", (): void => {
    typing = false;
  });
  box.addEventListener("change", (): void => {
    blank = !Number.isFinite(box.valueAsNumber);
    if (blank) field.setError(`${label} needs a number.`);
    else change(box.valueAsNumber);
  });
  show(options.value);
  const setRange = (min: number, max: number, step: number): void => setAttributes(range, { min, max, step });
  return { ...field, set: show, setRange };
}
