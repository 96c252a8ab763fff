import { savedChoice, savedList, savedNumber, savedObject } from "../../ui/saved.js";
import { freshSettings, parseSettings, type Settings } from "../plant/design/settings.js";
import { savedTexts, type Texts } from "../plant/store.js";
import { type BoardKind, boardKinds } from "./board/board.js";
import { type Run, savedRun } from "./runs.js";

export const stepNames = ["connect", "test", "model", "controller", "margins", "loop", "export"] as const;
export const baudRates = ["115200", "9600"] as const;
export const speeds = ["1", "10", "100", "1000"] as const;

/** All that the Device view keeps. */
export interface Bench {
  version: 1;
  step: (typeof stepNames)[number];
  kind: BoardKind;
  baudRate: (typeof baudRates)[number];
  /** Of the simulation, as a multiple of real time. */
  speed: (typeof speeds)[number];
  /** Limits, cut-offs, the test signal and the running references. */
  boxes: Texts;
  /** Oldest first. */
  runs: readonly Run[];
  /** The runs that the model is fitted to, by their places in `runs`. */
  used: readonly number[];
  design: Settings;
}

export const freshBench: Bench = {
  version: 1,
  step: "connect",
  kind: "simulated",
  baudRate: "115200",
  speed: "100",
  boxes: {},
  runs: [],
  used: [],
  design: freshSettings,
};

export function parseBench(stored: unknown): Bench {
  const saved = savedObject(stored, "the bench");
  savedNumber(saved.version, "version", 1, 1);
  return {
    version: 1,
    step: savedChoice(saved.step, "step", stepNames),
    kind: savedChoice(saved.kind, "kind", boardKinds),
    baudRate: savedChoice(saved.baudRate, "baudRate", baudRates),
    speed: savedChoice(saved.speed, "speed", speeds),
    boxes: savedTexts(saved.boxes, "boxes"),
    runs: savedList(saved.runs, "runs", Infinity).map(savedRun),
    used: savedList(saved.used, "used", Infinity).map((place): number => savedNumber(place, "used", 0)),
    design: parseSettings(saved.design),
  };
}
