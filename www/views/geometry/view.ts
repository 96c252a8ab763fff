import { button, segmented } from "../../ui/controls.js";
import { type Child, fill, html } from "../../ui/dom.js";
import { formatNumber, toDegrees } from "../../ui/format.js";
import { notice } from "../../ui/notice.js";
import { boundedSlider } from "../reading/bounded.js";
import { prose } from "../reading/prose.js";
import readingCss from "../reading/reading.css";
import type { View, ViewContext } from "../view.js";
import boardCss from "./board.css";
import type { Chooser } from "./examine.js";
import css from "./geometry.css";
import { createPictures } from "./pictures.js";
import { firstTilt } from "./problem.js";
import { type Scene, scenes } from "./scenes.js";
import { initial, most, parse, type State, startIn } from "./state.js";
import text from "./text.math.html";
import type { Point } from "./vectors.js";

function createControls(state: State, change: (part: Partial<State>) => void, resize: (to: number) => void) {
  const knob = (name: "rho" | "gamma" | "tilt" | "iterations" | "turn") => ({
    value: state[name],
    onChange: (value: number): void => change({ [name]: value }),
  });
  return {
    dimensions: segmented<string>({
      label: "Subspaces",
      value: String(state.b.length),
      choices: [
        { value: "2", label: "Lines in a plane" },
        { value: "3", label: "Planes in space" },
      ],
      onChange: (value: string): void => resize(Number(value)),
    }),
    chooser: segmented<Chooser>({
      label: "Who chooses x",
      value: state.chooser,
      choices: [
        { value: "reader", label: "Your x" },
        { value: "gradient", label: "Algorithm 1" },
        { value: "exact", label: "Exact" },
        { value: "exchange", label: "Exchange" },
      ],
      onChange: (chooser: Chooser): void => change({ chooser }),
    }),
    rho: boundedSlider({
      ...knob("rho"),
      label: "Radius",
      symbol: { text: "ρ", color: "ball" },
      min: 0,
      max: most.rho,
      step: 0.01,
      readout: (rho: number): string => `${formatNumber(toDegrees(rho))}°`,
    }),
    gamma: boundedSlider({
      ...knob("gamma"),
      label: "Past weight",
      symbol: { text: "γ", color: "past" },
      min: 0,
      max: most.gamma,
      step: 0.25,
    }),
    tilt: boundedSlider({
      ...knob("tilt"),
      label: "Tilt of",
      symbol: { text: "Ŷ", color: "estimate" },
      min: -90,
      max: 90,
      step: 0.5,
      readout: (): string => "degrees",
    }),
    iterations: boundedSlider({
      ...knob("iterations"),
      label: "Iterations",
      min: 1,
      max: most.iterations,
      step: 1,
    }),
    turn: boundedSlider({ ...knob("turn"), label: "Turn the view", min: -180, max: 180, step: 1 }),
  };
}

function mount(root: HTMLElement, context: ViewContext<State>): void {
  let state = context.state;
  let scene: Scene | undefined;
  const lane = context.lane();
  const point = notice("info");
  const controls = createControls(state, change, (to: number): void => change(startIn(to)));
  const pictures = createPictures(context, {
    b: (b: Point): void => change({ b }),
    x: (x: Point): void => change({ x, chooser: state.chooser === "gradient" ? "gradient" : "reader" }),
    tilt: (tilt: number): void => change({ tilt }),
    turn: (turn: number): void => change({ turn }),
  });

  async function show(): Promise<void> {
    const { turn, ...question } = state;
    controls.dimensions.set(String(state.b.length));
    controls.chooser.set(state.chooser);
    for (const name of ["rho", "gamma", "tilt", "iterations", "turn"] as const)
      controls[name].set(state[name]);
    for (const [name, { element }] of Object.entries(controls)) element.hidden = !context.shows(name);
    controls.iterations.element.hidden ||= state.chooser !== "gradient";
    controls.turn.element.hidden ||= state.b.length === 2;
    panel.hidden = Object.values(controls).every(({ element }): boolean => element.hasAttribute("hidden"));
    const finding = await lane.run("examine", question);
    if (!finding) return;
    pictures.show(finding, turn);
    context.report(finding);
  }

  function change(part: Partial<State>): void {
    if (Object.keys(part).some((name): boolean => name !== "turn" && name !== scene?.holdsFor)) point.show();
    state = { ...state, ...part };
    context.save(state);
    show().catch(context.fail);
  }

  const explanation = prose(text);
  explanation.classList.add("columns");
  const sceneButton = (chosen: Scene): Child =>
    button(chosen.name, (): void => {
      scene = chosen;
      change({ ...scene.state, tilt: firstTilt });
      point.show(scene.point);
    });
  const panel = html(
    "div",
    { class: "panel stack" },
    ...Object.values(controls).map(({ element }): Child => element),
  );
  const tries = html(
    "div",
    { class: "stack" },
    html("h3", {}, "Things to try"),
    html("div", { class: "row" }, ...Object.values(scenes).map(sceneButton)),
  );
  fill(
    root,
    html(
      "div",
      { class: "stack geometry" },
      html("h2", {}, "The geometry of the worst case"),
      html(
        "p",
        { class: "lede" },
        "Drag your decision x to make the red miss short, move the target b, or tilt the estimate Ŷ. Arrow keys work too.",
      ),
      html(
        "div",
        { class: "split" },
        pictures.element,
        html("div", { class: "stack" }, panel, context.shows("scenes") && tries, point.element),
      ),
      context.shows("text") && explanation,
    ),
  );
  show().catch(context.fail);
}

export const view: View<State> = { css: readingCss + boardCss + css, initial, parse, mount };
