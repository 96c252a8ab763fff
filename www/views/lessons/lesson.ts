import type { ViewContext } from "../view.js";
import type { Model, Values } from "./model.js";

export interface Tools<Name extends string> extends Pick<ViewContext<unknown>, "chart" | "lane" | "fail"> {
  /** Moves knobs, for a figure that can be dragged. */
  change(values: Partial<Values<Name>>): void;
}

export interface Figure<Name extends string, Result> {
  element: HTMLElement;
  /** The knobs that stand beside it. */
  knobs: readonly Name[];
  show(result: Result, values: Values<Name>): void;
}

export interface Lesson<Name extends string = string, Result = unknown> {
  /** For the menu. */
  name: string;
  title: string;
  model: Model<Name, Result>;
  /** Whether a new seed changes anything. */
  seeded: boolean;
  /** Divided by `<hr>`: what follows each figure, then the task, then its sample answer. */
  text: string;
  /** Knobs that stand in the task, because they are its answer. */
  answers?: readonly Name[];
  figures(tools: Tools<Name>): Figure<Name, Result>[];
}
