import type { Contender, Experiment, PidLoop } from "geodpc";
import {
  contendersOf,
  gammaPair,
  isRobust,
  type LoopMethod,
  methodOf,
  withGamma,
  withOptions,
} from "../../loop/contenders.js";
import { controllerPicker } from "../../loop/controller-picker.js";
import type { Editor } from "../editor.js";
import { boundCheckbox, boundSelect, boundSlider, boundText, inForce, type Setting } from "./bound.js";
import { listText, readBounds } from "./typed.js";

type Applies = (contender: Contender) => boolean;

const is =
  (method: LoopMethod): Applies =>
  (contender) =>
    methodOf(contender) === method;
const any: Applies = () => true;

/** One option, set on every controller that has it. */
function option<Key extends keyof Contender>(
  key: Key,
  applies: Applies,
  label: string,
): Setting<NonNullable<Contender[Key]>> {
  return {
    label,
    read: (draft, outcome) => inForce(draft, outcome, applies)?.[key] ?? undefined,
    write: (draft, value): Experiment => withOptions(draft, applies, { [key]: value }),
  };
}

function inputGamma(editor: Editor): HTMLElement {
  function pair(): { u: number; y: number } | undefined {
    return gammaPair(inForce(editor.draft, editor.outcome, isRobust)?.gamma);
  }
  return boundSlider(editor, {
    label: "Trust in past inputs",
    hint: "A γ of their own. Inputs are known exactly, so a large one is usually best.",
    min: 0.1,
    max: 1000,
    log: true,
    read: (): number | undefined => pair()?.u,
    write: (draft, u): Experiment => withGamma(draft, { u, y: pair()?.y ?? u }),
  });
}

/** The standard form's gains, a value for each loop. Emptying a box leaves all of them to the package again. */
function pidGain(editor: Editor, term: "Kc" | "Ti" | "Td", label: string): HTMLElement {
  const loops = (): PidLoop[] =>
    [editor.outcome?.entries.find(({ contender }) => is("pid")(contender))?.run?.options.pid ?? []].flat();
  return boundText(editor, {
    label,
    placeholder: "none",
    read: (draft) =>
      contendersOf(draft).some(is("pid"))
        ? listText(loops().map((loop) => (loop[term] ? Number(loop[term].toPrecision(4)) : null)))
        : undefined,
    write(draft, text): Experiment {
      const given = text.trim() === "" ? undefined : [readBounds(text, label) ?? null].flat();
      const pid =
        given &&
        loops().map(
          ({ kp, ki, kd, ...loop }, i): PidLoop => ({
            ...loop,
            [term]: given.at(Math.min(i, given.length - 1)) ?? undefined,
          }),
        );
      return withOptions(draft, is("pid"), { pid, tune: undefined });
    },
  });
}

export function controllersSection(editor: Editor): HTMLElement[] {
  const picker = controllerPicker((controllers): void =>
    editor.edit({ ...editor.draft, controllers }, picker),
  );
  editor.onSettings((): void => picker.set(editor.draft));
  const weight = (setting: Setting<number>): HTMLElement =>
    boundSlider(editor, { ...setting, min: 0.001, max: 100_000, log: true });
  return [
    picker.element,
    inputGamma(editor),
    boundSlider(editor, {
      ...option("terminal", any, "Terminal weight"),
      hint: "Asks each plan to end at rest. 0 is none.",
      min: 0,
      max: 200,
      step: 1,
    }),
    boundCheckbox(editor, {
      ...option("center", isRobust, "Plan about the steady state"),
      hint: "Otherwise a large ρ pulls the output towards zero.",
    }),
    boundCheckbox(editor, { ...option("offsetFree", any, "Offset-free"), hint: "Cancels a constant load." }),
    boundSlider(editor, {
      ...option("loadTime", any, "Load time"),
      hint: "How long the estimate takes to follow a new load. Shorter passes more noise.",
      min: 1,
      max: 1000,
      log: true,
      readout: (): string => "steps",
    }),
    weight(option("lambdaG", is("deepc"), "DeePC weight on g")),
    weight(option("lambdaY", is("deepc"), "DeePC weight on slack")),
    boundSelect<"norm" | "projection">(editor, {
      ...option("regularizer", is("deepc"), "DeePC regulariser"),
      choices: [
        { value: "norm", label: "Norm" },
        { value: "projection", label: "Projection" },
      ],
    }),
    weight(option("lambdaAlpha", is("ddmpc"), "DD-MPC weight on α")),
    weight(option("lambdaSigma", is("ddmpc"), "DD-MPC weight on slack")),
    boundCheckbox(editor, option("terminalConstraint", is("ddmpc"), "DD-MPC terminal constraint")),
    weight(option("ridge", is("tpc"), "TPC ridge")),
    weight(option("beta2", is("gamma-ddpc"), "γ-DDPC weight β₂")),
    weight(option("beta3", is("gamma-ddpc"), "γ-DDPC weight β₃")),
    pidGain(editor, "Kc", "PID gain Kc"),
    pidGain(editor, "Ti", "PID integral time Ti"),
    pidGain(editor, "Td", "PID derivative time Td"),
  ];
}
