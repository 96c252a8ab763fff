import type { Child } from "../../ui/dom.js";
import { formatNumber } from "../../ui/format.js";
import { table } from "../../ui/table.js";
import { channelName } from "../loop/channels.js";
import type { Outcome } from "./runner.js";

const terms = {
  Kc: "Kc",
  Ti: "Ti",
  Td: "Td",
  kp: "kp",
  ki: "ki",
  kd: "kd",
  filterTime: "Filter time",
  setpointWeight: "Setpoint weight",
} as const;

/** The gains of each PID loop that has run, in the standard form and in the parallel one. */
export function gainsTable({ experiment, behavior, entries }: Outcome): Child {
  const rows = entries.flatMap(({ label, run, pending }): Child[][] =>
    [(!pending && run?.options.pid) || []].flat().map((loop): Child[] => {
      const input = channelName(experiment, "u", loop.input ?? 0, behavior.inputs);
      const output = channelName(experiment, "y", loop.output ?? 0, behavior.outputs);
      const values = (Object.keys(terms) as (keyof typeof terms)[]).map((term) =>
        formatNumber(loop[term] ?? Number.NaN),
      );
      return [`${label}: ${input} holds ${output}`, ...values];
    }),
  );
  return rows.length > 0 && table("PID gains", ["Loop", ...Object.values(terms)], rows);
}
