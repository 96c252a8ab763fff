import type { Experiment } from "geodpc";
import { button } from "../../ui/controls.js";
import { html } from "../../ui/dom.js";
import type { Field } from "../../ui/field.js";
import { Figures } from "../../ui/figures.js";
import { notice } from "../../ui/notice.js";
import { progressBar } from "../../ui/progress.js";
import { labelIn, refusalOf } from "../loop/refusal.js";
import type { ViewContext } from "../view.js";
import { type Outcome, Runner, withoutPending } from "./runner.js";

type Blamed = Pick<Field<never>, "element" | "setError">;

/** A run shorter than this shows no progress bar. */
const quietTime = 500;

/** The experiment being edited. It runs every edit, and shows a refusal by the control that caused it. */
export class Editor {
  /** What the controls show. It may be refused, while the charts keep `outcome`. */
  draft: Experiment;
  outcome?: Outcome;
  readonly #runner: Runner;
  readonly #context: ViewContext<null>;
  readonly #controls: (() => void)[] = [];
  readonly #figures: ((outcome: Outcome) => void)[] = [];
  readonly #refusal = notice("warning");
  readonly #progress = progressBar("Running", (): void => this.#cancel());
  /** The last experiment whose controllers all ran. */
  #good: Experiment;
  #drawn = new Figures<Experiment>();
  #touched?: { field?: Blamed; before: Experiment };
  #blamed?: { field?: Blamed; cause: string; message: string };
  #editedAt = 0;
  /** The progress bar and the notice of a refusal. */
  readonly status = html("div", { class: "status stack" }, this.#refusal.element, this.#progress.element);

  constructor(context: ViewContext<null>) {
    this.#context = context;
    this.draft = this.#good = context.experiment;
    this.#runner = new Runner(context.lane(), context.lane(), {
      onOutcome: (outcome: Outcome): void => this.#accept(outcome),
      onError: (error: unknown): void => this.#refuse(error),
      onProgress: (fraction: number): void => {
        if (performance.now() - this.#editedAt > quietTime) this.#progress.show(fraction);
      },
    });
  }

  edit(next: Experiment, source?: Blamed): void {
    [this.draft, this.#touched, this.#editedAt] = [
      next,
      { field: source, before: this.draft },
      performance.now(),
    ];
    this.#drawn.ask(next);
    void this.#runner.run(next);
    this.refresh();
  }

  /** Names the elements that show the outcome, so that they never pass for that of other settings. */
  tie(...elements: Element[]): void {
    this.#drawn = new Figures(...elements);
  }

  refresh(): void {
    for (const update of this.#controls) update();
  }

  /** Called after each edit and each outcome, since a control left at its default shows the value in force. */
  onSettings(update: () => void): void {
    this.#controls.push(update);
  }

  onOutcome(update: (outcome: Outcome) => void): void {
    this.#figures.push(update);
  }

  /** Ties a control to one setting. Where `read` gives nothing, the setting does not apply and is hidden. */
  bind<Value, Control extends Field<Value>>(
    make: (onChange: (value: Value) => void) => Control,
    read: (draft: Experiment, outcome: Outcome | undefined) => Value | undefined,
    write: (draft: Experiment, value: Value) => Experiment,
  ): Control {
    const field: Control = make((value: Value): void => this.edit(write(this.draft, value), field));
    this.onSettings((): void => {
      const value = read(this.draft, this.outcome);
      field.element.hidden = value === undefined;
      if (value !== undefined) field.set(value);
    });
    return field;
  }

  #accept(outcome: Outcome): void {
    const { experiment, entries, seed, fitted, reference } = outcome;
    this.outcome = outcome;
    this.#drawn.drew(experiment);
    this.#blamed?.field?.setError();
    this.#blamed = undefined;
    this.#refusal.show();
    this.#progress.hide();
    this.#context.saveExperiment(experiment);
    for (const update of this.#figures) update(outcome);
    this.refresh();
    if (!outcome.complete) return;
    this.#good = experiment;
    // A copy, so that a listener cannot change what the charts hold.
    this.#context.report(structuredClone({ seed, fitted, reference, runs: entries.map(({ run }) => run) }));
  }

  #refuse(error: unknown): void {
    const { field: touched, before = this.#good } = this.#touched ?? {};
    const cause = String(error);
    const fresh = {
      field: touched,
      cause,
      message: refusalOf(error, labelIn(touched?.element), before, this.draft),
    };
    this.#blamed?.field?.setError();
    this.#blamed = this.#blamed?.cause === cause ? this.#blamed : fresh;
    const { field, message } = this.#blamed;
    field?.setError(message);
    this.#progress.hide();
    this.#context.saveExperiment(this.#good);
    if (this.draft === this.#good) {
      this.#context.fail(message);
    } else {
      const undo = button("Undo", (): void => this.edit(this.#good));
      this.#refusal.show(
        `${field ? "" : `${message}. `}The charts show the last settings that worked. `,
        undo,
      );
    }
  }

  #cancel(): void {
    this.#runner.cancel();
    if (this.outcome?.experiment === this.draft) this.#accept(withoutPending(this.outcome));
    this.#progress.hide();
    this.#drawn.giveUp();
    const again = button("Run again", (): void => this.edit(this.draft));
    this.#refusal.show(
      this.#drawn.current ? "Cancelled: only what had finished is drawn. " : "Cancelled. ",
      again,
    );
  }
}
