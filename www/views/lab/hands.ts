import type { Chart } from "../../chart/chart.js";
import type { Interval } from "../../chart/types.js";
import { button } from "../../ui/controls.js";
import { type Child, fill, html } from "../../ui/dom.js";
import { type Slider, slider } from "../../ui/slider.js";
import { channelName } from "../loop/channels.js";
import type { Moment } from "./charts.js";
import type { Scales } from "./scales.js";

export interface HandEvents {
  onReference(channel: number, value: number): void;
  onPush(values: number[]): void;
}

export interface Hands {
  element: HTMLElement;
  /** `targets` are the newest references, and `ranges` those of the output charts' axes. */
  show(moment: Moment, targets: number[], charts: Chart[], ranges: Interval[]): void;
}

/** A hundredth of the range, rounded to a power of ten. */
function grain([low, high]: Interval): number {
  return Number(`1e${Math.round(Math.log10(high - low)) - 2}`);
}

function snap(value: number, range: Interval): number {
  const inside = Math.min(Math.max(value, range[0]), range[1]);
  return Number((Math.round(inside / grain(range)) * grain(range)).toPrecision(12));
}

/** The ways to interfere with the loop: handles on the charts, and sliders and buttons that do the same. */
export function createHands({ onReference, onPush }: HandEvents): Hands {
  const element = html("div", { class: "stack hands" });
  const handles = new WeakMap<Chart, HTMLElement>();
  let built: Scales | undefined;
  let layout: unknown;
  let sliders: Slider[] = [];
  let axes: Interval[] = [];

  function build({ experiment, scales }: Moment): void {
    const suffix = (side: "u" | "y", i: number): string =>
      scales[side].length > 1 ? ` ${channelName(experiment, side, i, scales[side].length)}` : "";
    sliders = scales.y.map((_, i: number): Slider => {
      const onChange = (value: number): void => onReference(i, value);
      return slider({ label: `Reference${suffix("y", i)}`, min: 0, max: 1, value: 0, onChange });
    });
    const pushes = scales.push.map((size: number, i: number): Child => {
      const push = (sign: number): void =>
        onPush(scales.push.map((_, j): number => (j === i ? sign * size : 0)));
      const name = `Push${suffix("u", i)}`;
      return html(
        "div",
        { class: "pushes" },
        button(`${name} −`, () => push(-1)),
        button(`${name} +`, () => push(1)),
      );
    });
    fill(element, ...sliders.map((one: Slider): Child => one.element), ...pushes);
    layout = scales.push;
  }

  function attach({ overlay }: Chart, channel: number): HTMLElement {
    const handle = html("div", { class: "handle", "aria-hidden": "true" }, "drag ↕");
    function drag(event: PointerEvent): void {
      const [axis, range] = [axes[channel], built?.y[channel]];
      if (!overlay.hasPointerCapture(event.pointerId) || !axis || !range) return;
      const { bottom, height } = overlay.getBoundingClientRect();
      onReference(channel, snap(axis[0] + ((bottom - event.clientY) / height) * (axis[1] - axis[0]), range));
    }
    overlay.addEventListener("pointerdown", (event: PointerEvent): void => {
      // A finger elsewhere on the chart scrolls the page.
      if (event.button !== 0 || (event.pointerType === "touch" && event.target !== handle)) return;
      overlay.setPointerCapture(event.pointerId);
      drag(event);
    });
    overlay.addEventListener("pointermove", drag);
    overlay.append(handle);
    return handle;
  }

  return {
    element,
    show(moment: Moment, targets: number[], charts: Chart[], ranges: Interval[]): void {
      if (layout !== moment.scales.push) build(moment);
      built = moment.scales;
      axes = ranges;
      charts.forEach((chart: Chart, i: number): void => {
        const handle = handles.get(chart) ?? attach(chart, i);
        handles.set(chart, handle);
        const [[low, high] = [0, 1], target = 0] = [ranges[i], targets[i]];
        handle.style.top = `${100 * Math.min(Math.max((high - target) / (high - low), 0), 1)}%`;
        const range = moment.scales.y[i] ?? [0, 1];
        sliders[i]?.setRange(snap(range[0], range), snap(range[1], range), grain(range));
        sliders[i]?.set(target);
      });
    },
  };
}
