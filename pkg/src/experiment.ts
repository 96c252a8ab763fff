import { call } from "./bridge/call.js";
import { GeodpcError } from "./error.js";
import { describe, readSettings } from "./settings.js";
import type { RunSettings } from "./types/calls.js";
import type { CustomController, CustomExperiment, CustomExperimentResult } from "./types/custom.js";
import type { Rows } from "./types/data.js";
import type { Experiment, ExperimentResult, SimulatedRecording } from "./types/generated.js";

/** `Request` in src/experiment/custom.rs. */
interface Request {
  index: number;
  step: number;
  reference?: Rows | null;
  u: Rows;
  d?: Rows | null;
  y: (number | null)[][];
}

function isCustom(entry: unknown): entry is CustomController {
  const { reset, step } = Object(entry);
  return typeof reset === "function" || typeof step === "function";
}

/** The user's own controllers, by their places in the list. What cannot be read is left for the crate to refuse. */
function customControllers(experiment: CustomExperiment): Map<number, CustomController> {
  try {
    const { controllers } = experiment;
    const entries: [number, unknown][] = Array.isArray(controllers)
      ? Object.entries(controllers).map(([index, entry]) => [Number(index), entry])
      : [];
    return new Map(entries.filter((entry): entry is [number, CustomController] => isCustom(entry[1])));
  } catch {
    return new Map();
  }
}

/** What stands for a controller of the user's own in the experiment that the crate reads. */
function placeholder(controller: CustomController, index: number): { name: string } {
  for (const key of ["reset", "step"] as const) {
    if (typeof controller[key] === "function") continue;
    const name = `controllers[${index}].${key}`;
    throw new GeodpcError(
      "invalid-type",
      `${name} is ${describe(controller[key])}; expected a function`,
      name,
    );
  }
  return { name: controller.name ?? "custom" };
}

function ask(controller: CustomController, { index, step, reference, u, y, d }: Request): Float64Array {
  if (reference)
    controller.setReference?.({ y: reference.length === 1 ? (reference[0] as number[]) : reference });
  const [input, inputs] = [u[0] as number[], (u[0] as number[]).length];
  const answer: unknown =
    step === 0
      ? controller.reset(u, y as Rows, d ?? undefined)
      : controller.step(input, y[0] as (number | null)[], d?.[0]);
  const isList = Array.isArray(answer) || ArrayBuffer.isView(answer);
  const values: unknown[] = isList ? Array.from(answer as ArrayLike<unknown>) : [answer];
  if (values.length === inputs && values.every(Number.isFinite)) return Float64Array.from(values as number[]);
  const name = `controllers[${index}].${step === 0 ? "reset" : "step"}`;
  const came = describe(
    values.length === inputs ? values.find((value): boolean => !Number.isFinite(value)) : answer,
  );
  const expected = inputs === 1 ? "a finite number" : `an array of ${inputs} finite numbers`;
  throw new GeodpcError("invalid-value", `${name} gave ${came} for step ${step}; expected ${expected}`, name);
}

/** The recording that an experiment makes of its plant, ready for `identify`. */
export function record(experiment: Experiment): SimulatedRecording {
  return call("record", [experiment]);
}

/** Runs an experiment. The same seed gives the same bits everywhere. */
export function runExperiment(experiment: Experiment, settings?: RunSettings): ExperimentResult;
/** Runs an experiment in which some controllers are your own. What they throw comes out as it is. */
export function runExperiment(experiment: CustomExperiment, settings?: RunSettings): CustomExperimentResult;
export function runExperiment(
  experiment: CustomExperiment,
  settings: RunSettings = {},
): CustomExperimentResult {
  const types = { trace: "boolean", timing: "boolean", onProgress: "function" };
  const { trace = false, timing = false, onProgress } = readSettings(settings, types);
  const custom = customControllers(experiment);
  const stated = (entry: unknown, index: number): unknown =>
    custom.has(index) ? placeholder(entry as CustomController, index) : entry;
  const plain =
    custom.size === 0 ? experiment : { ...experiment, controllers: experiment.controllers?.map(stated) };
  const onRequest = (request: Request): Float64Array =>
    ask(custom.get(request.index) as CustomController, request);
  const result: ExperimentResult = call(
    "runExperiment",
    [plain, trace, timing, [...custom.keys()]],
    onProgress,
    onRequest,
  );
  const runs = result.runs.map((run, index) =>
    custom.has(index) ? { ...run, method: "custom" as const } : run,
  );
  return { ...result, runs };
}
