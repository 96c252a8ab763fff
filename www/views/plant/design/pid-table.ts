import type { PidLoop } from "geodpc";
import { type Child, html } from "../../../ui/dom.js";
import { formatNumber } from "../../../ui/format.js";
import { table } from "../../../ui/table.js";
import type { Tuned } from "./design.js";

/** The tuned PID's settings in both usual forms, to enter into a controller of one's own. */
export function pidSettings({ model: { data }, tunings }: Tuned): Child[] {
  const loops: PidLoop[] = [tunings.pid.options?.pid ?? []].flat();
  const unit = data.unit ?? "samples";
  const row = (label: string, read: (loop: PidLoop) => number | undefined): Child[] => [
    label,
    ...loops.map((loop: PidLoop): string => formatNumber(read(loop) ?? Number.NaN)),
  ];
  const feedforward = (data.names.d ?? []).flatMap((name: string, i: number): Child[][] => [
    row(`Feed-forward from ${name}: gain`, (loop) => loop.feedforward?.[i]?.gain),
    row(`Its lead (${unit})`, (loop) => loop.feedforward?.[i]?.lead),
    row(`Its lag (${unit})`, (loop) => loop.feedforward?.[i]?.lag),
  ]);
  const rows = [
    row("Gain Kc, or kp", ({ Kc }) => Kc),
    row(`Integral time Ti (${unit})`, ({ Ti }) => Ti),
    row(`Derivative time Td (${unit})`, ({ Td }) => Td),
    row("Integral gain ki", ({ ki }) => ki),
    row("Derivative gain kd", ({ kd }) => kd),
    row(`Filter time (${unit})`, ({ filterTime }) => filterTime),
    row("Set-point weight", ({ setpointWeight }) => setpointWeight),
    ...feedforward,
  ];
  const head = loops.map(
    ({ input = 0, output = 0 }): string => `${data.names.u[input]} → ${data.names.y[output]}`,
  );
  const note =
    "The filter acts on the measurement, before all three terms. The set-point weight is the share of the reference that the proportional term sees.";
  return [table("The PID’s settings", ["Setting", ...head], rows), html("p", { class: "hint" }, note)];
}
