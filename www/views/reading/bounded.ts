import type { Field } from "../../ui/field.js";
import { formatNumber } from "../../ui/format.js";
import { type SliderOptions, slider } from "../../ui/slider.js";

/** A slider whose number box, too, keeps to its range, and to whole numbers when its step is 1. */
export function boundedSlider(options: SliderOptions): Field<number> {
  const { min, max, step } = options;
  const field = slider({
    ...options,
    onChange(value: number): void {
      const whole = step === 1;
      if (value >= min && value <= max && (!whole || Number.isInteger(value))) options.onChange(value);
      else
        field.setError(
          `Use a ${whole ? "whole " : ""}number from ${formatNumber(min)} to ${formatNumber(max)}.`,
        );
    },
  });
  return {
    ...field,
    set(value: number): void {
      field.setError();
      field.set(value);
    },
  };
}
