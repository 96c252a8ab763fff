// The test signal: after a short rest the inputs step up one after another, then down one after another.
import { readDecimal } from "../plant/decimal.js";
import { BoxError, type Texts } from "../plant/store.js";
import type { Bounds, Safety } from "./board/sampler.js";

export interface Signal {
  sampleTime: number;
  /** In all. */
  samples: number;
  at(index: number): number[];
}

export interface SignalBox {
  key: string;
  label: string;
  suggested: string;
  hint?: string;
}

const restSamples = 10;
/** A serial line and a browser's clock cannot be trusted with less, in seconds. */
const shortestSampleTime = 0.05;
const mostSamples = 100_000;
/** Of an input's range. */
const suggestedStep = 0.6;

/** A heater board is slow. Of another plant nothing is known. */
export function timingBoxes(isTclab: boolean): [SignalBox, SignalBox] {
  return [
    { key: "sampleTime", label: "Sample time (s)", suggested: isTclab ? "2" : "0.5" },
    { key: "hold", label: "Step length (s)", suggested: isTclab ? "300" : "30" },
  ];
}

export function levelBoxes({ name, min, max }: Bounds): [SignalBox, SignalBox] {
  const high = Number((min + suggestedStep * (max - min)).toPrecision(6));
  return [
    { key: `from:${name}`, label: `Step ${name} from`, suggested: String(min) },
    { key: `to:${name}`, label: `Step ${name} to`, suggested: String(high) },
  ];
}

export function readSignal(boxes: Texts, { inputs }: Safety, isTclab: boolean): Signal {
  function read({ key, label, suggested }: SignalBox, min: number, max: number): number {
    const value = readDecimal(boxes[key] || suggested, key, label) ?? Number.NaN;
    if (value >= min && value <= max) return value;
    throw new BoxError(
      key,
      `${label} is ${value}; expected ${max === Infinity ? `at least ${min}` : `${min} to ${max}`}.`,
    );
  }
  const [timeBox, holdBox] = timingBoxes(isTclab);
  const sampleTime = read(timeBox, shortestSampleTime, Infinity);
  const steps = 2 * inputs.length;
  const hold = Math.round(
    read(holdBox, sampleTime, Math.floor((mostSamples * sampleTime) / steps)) / sampleTime,
  );
  const levels = inputs.map((input) =>
    levelBoxes(input).map((box): number => read(box, input.min, input.max)),
  );
  return {
    sampleTime,
    samples: restSamples + steps * hold,
    at(index: number): number[] {
      const step = Math.floor((index - restSamples) / hold);
      return levels.map(([from = 0, to = 0], i): number =>
        step >= i && step < i + inputs.length ? to : from,
      );
    },
  };
}
