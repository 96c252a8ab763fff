import { button, select } from "../../ui/controls.js";
import { html, prefersReducedMotion } from "../../ui/dom.js";
import { slider } from "../../ui/slider.js";

export interface Player {
  element: HTMLElement;
  /** In steps. It has a fractional part while playing. */
  time(): number;
  playing(): boolean;
  /** Sets the last step, which is earlier for a loop that diverged. */
  setEnd(end: number): void;
  seek(step: number): void;
  play(): void;
  dispose(): void;
}

export interface PlayerEvents {
  onFrame(time: number): void;
  /** A second reading of a step, such as the plant's time. */
  readout(step: number): string;
  /** The reader has stopped at this step. */
  onRest(step: number): void;
}

const speeds = [
  { value: "2", label: "Slow" },
  { value: "8", label: "Normal" },
  { value: "24", label: "Fast" },
] as const;

/** Play, pause, step and scrub. */
export function createPlayer({ onFrame, onRest, readout }: PlayerEvents): Player {
  let [time, end, stepsPerSecond] = [0, 0, 8];
  let frame: number | undefined;

  function show(): void {
    scrubber.set(Math.floor(time));
    onFrame(prefersReducedMotion() ? Math.floor(time) : time);
  }
  function stop(): void {
    if (frame !== undefined) cancelAnimationFrame(frame);
    frame = undefined;
    toggle.textContent = "Play";
  }
  function seek(step: number): void {
    stop();
    time = Math.min(Math.max(Math.floor(step), 0), end);
    show();
  }
  function rest(step: number): void {
    seek(step);
    onRest(time);
  }
  function play(): void {
    stop();
    if (time >= end) time = 0;
    toggle.textContent = "Pause";
    let before: number | undefined;
    function tick(now: number): void {
      // A hidden tab gets no frames, and must not leap ahead on its return.
      time += (Math.min(now - (before ?? now), 100) * stepsPerSecond) / 1000;
      before = now;
      if (time >= end) {
        rest(end);
      } else {
        frame = requestAnimationFrame(tick);
        show();
      }
    }
    frame = requestAnimationFrame(tick);
  }

  const toggle = button("Play", (): void => (frame === undefined ? play() : rest(time)), "primary");
  const scrubber = slider({ label: "Step", min: 0, max: 1, step: 1, value: 0, readout, onChange: rest });
  const speed = select({
    label: "Speed",
    choices: speeds,
    value: "8",
    onChange(value: string): void {
      stepsPerSecond = Number(value);
    },
  });
  const back = button("Back", (): void => rest(time - 1));
  const buttons = html(
    "div",
    { class: "row" },
    toggle,
    back,
    button("Forward", (): void => rest(time + 1)),
  );
  return {
    element: html("div", { class: "player" }, buttons, scrubber.element, speed.element),
    time: (): number => time,
    playing: (): boolean => frame !== undefined,
    setEnd(last: number): void {
      end = Math.max(last, 0);
      scrubber.setRange(0, end, 1);
      time = Math.min(time, end);
      scrubber.set(Math.floor(time));
    },
    seek,
    play,
    dispose: stop,
  };
}
