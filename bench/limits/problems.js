// Loops whose input limits bind: the paper's plants and the tanks, then some of the process benchmark's.
import { Controller, identify, runExperiment } from "geodpc";
import { givenCases } from "../process/cases.js";
import { runLoop } from "../process/loop.js";
import { recordLoops } from "../speed/cases.js";

const PROCESSES = ["lag, prbs", "dead time, prbs", "resonance, prbs", "column, prbs"];
/** This many times the task's first step drives the inputs to their limits. */
const LARGER = 2.8;
const STEPS = 60;

/** The plant's own loop under the default law, on a model fitted to the same recording, and under DeePC. */
function fromLoop({ name, experiment, behavior, shared }) {
  const closed = (method, behavior, options) => {
    const { runs, lead } = runExperiment({
      ...experiment,
      identify: undefined,
      behavior,
      controllers: [options],
    });
    return {
      name: `${name}, ${method}`,
      behavior,
      options: { ...shared, ...options },
      lead: { u: lead.u.slice(-1), y: lead.y.slice(-1) },
      samples: { u: runs[0].u, y: runs[0].measured },
    };
  };
  return [
    closed("exact", identify(behavior.recordings[0]), {}),
    closed("deepc", behavior, { method: "deepc", lambdaG: 1, lambdaY: 1000 }),
  ];
}

function fromProcess(each) {
  const { plant, task, log } = each;
  const y = task.phases[1].y.map((value, i) => plant.rest.y[i] + LARGER * (value - plant.rest.y[i]));
  const [behavior, options, samples] = [
    identify(log),
    { ...each.options, reference: { y } },
    { u: [], y: [] },
  ];
  const onStep = (step) => {
    samples.u.push(step.u);
    samples.y.push(step.y);
  };
  const step = { ...task, steps: STEPS, phases: [{ ...task.phases[0], y }] };
  runLoop({ ...each, task: step }, new Controller(behavior, options), { onStep });
  return {
    name: `${each.name}, exact`,
    behavior,
    options,
    lead: { u: [plant.rest.u], y: [plant.rest.y] },
    samples,
  };
}

export const problems = () => [
  ...recordLoops("paper")
    .filter(({ limited }) => limited)
    .flatMap(fromLoop),
  ...givenCases()
    .filter(({ name }) => PROCESSES.includes(name))
    .map(fromProcess),
];
