import type { Contender } from "geodpc";
import { html } from "../../ui/dom.js";
import { formatNumber } from "../../ui/format.js";
import { isAlgorithm1, methodOf } from "../loop/contenders.js";
import type { PlanColumns } from "./jobs.js";

export interface Certificate {
  element: HTMLElement;
  show(contender: Contender, plan: PlanColumns | undefined): void;
}

function costText(contender: Contender, { status, lowerBound }: PlanColumns): [string, string] {
  const trouble = status.startsWith("infeasible") ? ` A limit cannot be met (${status.slice(12)}).` : "";
  if (methodOf(contender) === "exact") {
    const best =
      status === "optimal"
        ? "No plan does better over this horizon."
        : `No plan gets below ${formatNumber(lowerBound)}.`;
    return [
      "Certified worst-case cost",
      `No subspace within ρ makes this plan cost more. ${trouble || best}`,
    ];
  }
  if (isAlgorithm1(contender))
    return ["Cost on its worst subspace", "Not a bound: another subspace within ρ may cost more."];
  return ["Planned cost", `This method certifies nothing.${trouble}`];
}

function readout(): {
  element: HTMLElement;
  set(name: string, value: number | undefined, remark: string): void;
} {
  const [term, figure, note] = [
    html("dt"),
    html("dd", { class: "figure-value" }),
    html("dd", { class: "hint" }),
  ];
  const element = html("div", {}, term, figure, note);
  return {
    element,
    set(name: string, value: number | undefined, remark: string): void {
      element.hidden = value === undefined;
      [term.textContent, figure.textContent, note.textContent] = [name, formatNumber(value ?? 0), remark];
    },
  };
}

/** What the present plan is known to cost, and how much the worst subspace changes it. */
export function createCertificate(): Certificate {
  const [cost, shift] = [readout(), readout()];
  return {
    element: html("dl", { class: "certificate" }, cost.element, shift.element),
    show(contender: Contender, plan: PlanColumns | undefined): void {
      if (!plan) return;
      const [name, remark] = costText(contender, plan);
      cost.set(name, plan.cost, remark);
      shift.set("Shift of the plan", plan.shift, "How far the worst subspace moves it.");
    },
  };
}
