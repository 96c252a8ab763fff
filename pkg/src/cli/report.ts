import { type Behavior, diagnose, type Log } from "../node.js";
import { say, warn } from "./output.js";

export function reportBehavior(behavior: Behavior, { u, y }: Log["names"]): void {
  const { samples, order, past, horizon, warnings } = behavior;
  say(
    `${u.join(", ")} -> ${y.join(", ")}: ${samples} samples, order ${order}, past ${past}, horizon ${horizon}.`,
  );
  const fits = diagnose(behavior).validation?.fit.map((fit) => `${(100 * fit).toFixed(1)}%`);
  if (fits) say(`One-step fit on held-out data: ${fits.join(", ")}.`);
  warn(warnings);
}
