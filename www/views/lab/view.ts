import type { Experiment } from "geodpc";
import type { ChartData, ChartOptions, Interval } from "../../chart/types.js";
import { button, select } from "../../ui/controls.js";
import { html, prefersReducedMotion } from "../../ui/dom.js";
import { messageOf } from "../../ui/format.js";
import { notice } from "../../ui/notice.js";
import { progressBar } from "../../ui/progress.js";
import { channelCharts } from "../loop/channel-charts.js";
import { fittedWarning } from "../loop/channels.js";
import { contendersOf, isRobust, looksOf, withOptions } from "../loop/contenders.js";
import loopCss from "../loop/loop.css";
import { presetPicker } from "../loop/preset-picker.js";
import { radiusSlider } from "../loop/radius.js";
import { workbench } from "../loop/workbench.js";
import type { View, ViewContext } from "../view.js";
import { createCertificate } from "./certificate.js";
import { inputChart, type Moment, outputChart } from "./charts.js";
import { createHands } from "./hands.js";
import css from "./lab.css";
import { createPlantPicture } from "./plant.js";
import { createPlayer } from "./player.js";
import { type Loop, Session } from "./session.js";
import { initial, type LabState, parse } from "./state.js";

const lede =
  "At each step the controller reads the past window, plans ahead, and applies only the plan’s first input. Drag the reference or push the plant, and watch the plan change.";

function remarks({ experiment, trace }: Loop): string {
  return [
    trace.fitted && fittedWarning,
    trace.diverged && `This loop diverges at step ${trace.y.length}.`,
    experiment.preview &&
      "This controller sees the reference coming, so a change enters at the end of its horizon.",
  ]
    .filter(Boolean)
    .join(" ");
}

function mount(root: HTMLElement, context: ViewContext<LabState>): void {
  const options = (height: number, legend: boolean): ChartOptions => ({
    title: "",
    xLabel: "step",
    height,
    legend,
  });
  const outputs = channelCharts(
    context,
    "stack outputs",
    (channel): ChartOptions => options(270, channel === 0),
  );
  const inputs = channelCharts(context, "columns small-charts", (): ChartOptions => options(160, false));
  const [plant, certificate] = [createPlantPicture(), createCertificate()];
  const [remark, problem] = [notice("warning"), notice("danger")];
  const progress = progressBar("Running", (): void => {
    session.cancel();
    progress.hide();
  });
  const player = createPlayer({ onFrame: draw, onRest: (step: number): void => session.pauseAt(step) });
  const now = (): number => Math.floor(player.time());
  let askedAt = 0;
  const session = new Session(context, {
    onLoop,
    onProgress: (fraction): void => (performance.now() - askedAt > 500 ? progress.show(fraction) : undefined),
  });

  function attempt(change: Promise<void>, report: (message?: string) => void = problem.show): Promise<void> {
    askedAt = performance.now();
    return change.catch((error: unknown): void => {
      progress.hide();
      report(messageOf(error));
    });
  }
  const hands = createHands({
    onReference: (channel, value) => attempt(session.setReference(now(), channel, value)),
    onPush: (values) => attempt(session.push(now(), values)),
  });
  const presets = presetPicker(context, (preset: Experiment) => start(preset, initial));
  const controller = select<string>({
    label: "Controller",
    choices: [],
    value: "",
    onChange: (index) => attempt(session.change({ controller: Number(index) }), controller.setError),
  });
  const radius = radiusSlider((rho) =>
    attempt(session.change({}, withOptions(session.experiment, isRobust, { rho })), radius.setError),
  );

  let drawn: Moment | undefined;
  function draw(time: number): void {
    const { loop } = session;
    if (!loop) return;
    const step = Math.floor(time);
    const moment: Moment = { ...loop, pushes: loop.state.pushes, step };
    plant.show(moment, time - step);
    if (drawn?.step === step && drawn.trace === loop.trace) return;
    drawn = moment;
    const data = loop.scales.y.map((_, channel): ChartData => outputChart(moment, channel));
    const ranges = data.map(({ yRange }): Interval => yRange ?? [0, 1]);
    hands.show(moment, session.targets(step), outputs.update(data), ranges);
    if (context.shows("inputs"))
      inputs.update(loop.scales.u.map((_, channel) => inputChart(moment, channel)));
    certificate.show(loop.contender, loop.trace.plans[step]);
  }

  let listed: unknown;
  function onLoop(loop: Loop): void {
    const { experiment, state, contender, trace } = loop;
    progress.hide();
    problem.show();
    remark.show(remarks(loop));
    presets.set(experiment);
    const choices = looksOf(contendersOf(experiment)).map(({ label }, i) => ({ value: String(i), label }));
    if (listed !== JSON.stringify(choices)) controller.setChoices(choices);
    listed = JSON.stringify(choices);
    controller.set(String(state.controller));
    controller.setError();
    radius.element.hidden = !isRobust(contender);
    if (experiment === session.experiment) radius.set(trace.rho ?? 0);
    player.setEnd(trace.y.length - 1);
    draw(player.time());
    context.report(structuredClone({ u: trace.u, y: trace.y, reference: trace.reference }));
  }

  let open = true;
  async function start(experiment: Experiment, state: LabState): Promise<void> {
    player.seek(0);
    await attempt(session.open(experiment, state));
    if (!open || session.loop?.experiment !== experiment) return;
    player.seek(state.step ?? 0);
    if (state.step === null && !prefersReducedMotion()) player.play();
  }
  context.onDispose((): void => {
    open = false;
    player.dispose();
  });

  const restart = button("Start again", () =>
    start(session.experiment, { ...initial, controller: session.state.controller }),
  );
  const controls = [
    context.shows("preset") && presets.element,
    plant.element,
    hands.element,
    certificate.element,
    context.shows("rho") && radius.element,
    context.shows("controllers") && controller.element,

    restart,
  ];
  const head = html(
    "div",
    { class: "view-head" },
    html("h2", {}, "Inside the loop"),
    html("p", { class: "lede" }, lede),
  );
  const rest = [problem.element, progress.element, remark.element, inputs.element];
  root.append(workbench([context.shows("text") && head, outputs.element, player.element], rest, controls));
  void start(session.experiment, session.state);
}

export const view: View<LabState> = { css: loopCss + css, initial, parse, mount };
