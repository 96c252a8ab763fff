import type { Contender, Experiment } from "geodpc";
import { swatch } from "../../chart/swatch.js";
import { checkbox } from "../../ui/controls.js";
import { type Child, fill, html } from "../../ui/dom.js";
import type { Field } from "../../ui/field.js";
import { methods } from "../../ui/strokes.js";
import { contendersOf, isRobust, type LoopMethod, methodOf, summaries } from "./contenders.js";

const order = Object.keys(summaries) as LoopMethod[];

/** A checkbox for each method. One that is switched off and on again keeps its options. */
export function controllerPicker(onChange: (controllers: Contender[]) => void): Field<Experiment> {
  let present: readonly Contender[] = [];
  let plant: unknown;
  const shelved = new Map<LoopMethod, Contender[]>();
  const error = html("p", { class: "error", role: "alert" });

  function fresh(method: LoopMethod): Contender {
    const { rho, gamma } = (isRobust({ method }) && present.find(isRobust)) || {};
    // A terminal weight that the plant needs is needed by every method.
    return { name: methods[method].label, method, rho, gamma, terminal: present[0]?.terminal };
  }

  function toggle(method: LoopMethod, on: boolean): void {
    const others = present.filter((one: Contender): boolean => methodOf(one) !== method);
    if (on) {
      const { rho, gamma } = fresh(method);
      const shared = rho === undefined ? {} : { rho, gamma };
      const added = shelved.get(method)?.map((one): Contender => ({ ...one, ...shared })) ?? [fresh(method)];
      const rank = (one: Contender): number => order.indexOf(methodOf(one));
      onChange([...others, ...added].sort((a, b): number => rank(a) - rank(b)));
    } else if (others.length > 0) {
      shelved.set(
        method,
        present.filter((one: Contender): boolean => methodOf(one) === method),
      );
      onChange(others);
    } else {
      boxes[order.indexOf(method)]?.set(true);
      error.textContent = "Keep at least one controller.";
    }
  }

  const boxes = order.map((method: LoopMethod): Field<boolean> => {
    const { label, stroke } = methods[method];
    const box = checkbox({
      label,
      hint: summaries[method],
      value: false,
      onChange: (on): void => toggle(method, on),
    });
    box.element.querySelector("label")?.append(swatch({ stroke }));
    return box;
  });
  const element = html("div", { class: "picker", role: "group", "aria-label": "Controllers" });
  fill(element, ...boxes.map((box): Child => box.element), error);

  return {
    element,
    set(experiment: Experiment): void {
      if (experiment.plant !== plant) shelved.clear();
      if (contendersOf(experiment) !== present) error.textContent = "";
      [present, plant] = [contendersOf(experiment), experiment.plant];
      order.forEach((method, i): void => {
        boxes[i]?.set(present.some((one: Contender): boolean => methodOf(one) === method));
      });
    },
    setError(message = ""): void {
      error.textContent = message;
    },
  };
}
