import type { ViewContext } from "../../view.js";
import type { Stop } from "../path.js";
import { controllerStep } from "./controller-step.js";
import type { Design } from "./design.js";
import { exportStep } from "./export-step.js";
import { marginsStep } from "./margins-step.js";
import { modelStep } from "./model-step.js";

export type StepContext = Pick<ViewContext<unknown>, "chart" | "open" | "report" | "fail">;

/** The steps from data to a checked controller. */
export function designStops(
  context: StepContext,
  design: Design,
): Record<"model" | "controller" | "margins", Stop> {
  return {
    model: {
      name: "Model",
      lede: "What the data says about your plant, and how sure that is.",
      make: () => modelStep(context, design),
    },
    controller: {
      name: "Controller",
      lede: "Say where the outputs should be and what the inputs may do. A PID that is tuned for the same weights and limits runs beside the predictive controller.",
      make: () => controllerStep(context, design),
    },
    margins: {
      name: "Margins",
      lede: "No plant stays as it was logged. The margins say how far yours may differ from the model before the loop goes unstable.",
      make: () => marginsStep(context, design),
    },
  };
}

export function exportStop(context: StepContext, design: Design): Stop {
  return {
    name: "Take it away",
    lede: "The same controller as a file, as JavaScript, and as C for a microcontroller.",
    make: () => exportStep(context, design),
  };
}
