import { type Experiment, presets } from "geodpc";
import { type Chart, createChart } from "../chart/chart.js";
import type { ChartOptions } from "../chart/types.js";
import { button } from "../ui/controls.js";
import { html, styleSheet } from "../ui/dom.js";
import { messageOf } from "../ui/format.js";
import { notice } from "../ui/notice.js";
import { savedChoice } from "../ui/saved.js";
import type { Jobs } from "../views/jobs.js";
import { usesExperiment, type ViewName, viewNames, views } from "../views/registry.js";
import type { View, ViewContext } from "../views/view.js";
import { Batch } from "../workers/batch.js";
import { Lane } from "../workers/lane.js";
import { Pool } from "../workers/pool.js";
import type { Engine } from "../workers/thread.js";
import type { Link } from "./link.js";
import { sharedCss } from "./styles.js";

export const defaultExperiment = presets["double-integrator-0.1"];
const shipped: readonly unknown[] = Object.values(presets);

/** Everything that a link holds. */
export interface Snapshot extends Link {
  view: ViewName;
  experiment?: Experiment;
}

/** Called when the snapshot has changed, or with `leaving` just before a view moves on to another. */
type Listener = (leaving: boolean) => void;

/** What an element shows: one view at a time, with its state, the shared experiment and the workers. */
export class Stage {
  readonly #root: ShadowRoot;
  readonly #pool: Pool;
  readonly #problem = notice("danger");
  readonly #states = new Map<ViewName, unknown>();
  #body = html("div");
  #view: ViewName = "experiment";
  #experiment = defaultExperiment;
  /** Ends what the open view, or the request being checked, has started. */
  #scope = new AbortController();
  readonly #listeners: Listener[] = [];

  constructor(root: ShadowRoot, engine: Engine) {
    this.#root = root;
    this.#pool = new Pool(engine, (cause: string): void => this.#fail(`${cause} It has been started again.`));
    root.adoptedStyleSheets = [styleSheet(sharedCss)];
    root.append(html("div", { class: "stage" }, this.#problem.element, this.#body));
  }

  listen(listener: Listener): void {
    this.#listeners.push(listener);
  }

  snapshot(): Snapshot {
    const view = this.#view;
    const experiment = usesExperiment(view) ? this.#experiment : undefined;
    return { view, experiment, state: this.#states.get(view) };
  }

  /**
   * Opens what is asked for, and keeps what is not. A faulty request opens the default, and says why.
   * Gives false when it was overtaken or stopped.
   */
  async show(read: () => Promise<Partial<Link>>, source: string): Promise<boolean> {
    const signal = this.#newScope();
    // A worker starts while the view's code arrives.
    this.#pool.giveBack(this.#pool.take());
    try {
      const request = await read();
      const name = savedChoice(request.view ?? this.#view, "view", viewNames);
      const [view, experiment] = await Promise.all([load(name), this.#check(request.experiment, signal)]);
      const state = request.state === undefined ? undefined : view.parse(request.state);
      if (signal.aborted) return false;
      if (state !== undefined || experiment) this.#states.set(name, state);
      this.#experiment = experiment ?? this.#experiment;
      this.#problem.show();
      this.#mount(name, view);
    } catch (error: unknown) {
      const view = await load("experiment").catch((): undefined => undefined);
      if (signal.aborted) return false;
      this.#experiment = defaultExperiment;
      if (view) this.#mount("experiment", view);
      this.#fail(`${source} could not be opened: ${messageOf(error)}. The default is shown instead.`);
    }
    return true;
  }

  /** Releases every worker. `show` starts again where it stopped. */
  stop(): void {
    this.#scope.abort();
    this.#pool.close();
  }

  #newScope(): AbortSignal {
    this.#scope.abort();
    this.#scope = new AbortController();
    return this.#scope.signal;
  }

  async #check(experiment: unknown, signal: AbortSignal): Promise<Experiment | undefined> {
    if (experiment === undefined || shipped.includes(experiment)) return experiment as Experiment | undefined;
    const lane = new Lane<Jobs>(this.#pool);
    whenAborted(signal, (): void => lane.close());
    return lane.run("check", experiment).finally((): void => lane.close());
  }

  #mount(name: ViewName, view: View<unknown>): void {
    const body = html("div", { class: `${name}-view` });
    this.#body.replaceWith(body);
    [this.#body, this.#view] = [body, name];
    this.#root.adoptedStyleSheets = [styleSheet(sharedCss), styleSheet(view.css)];
    view.mount(body, this.#context(name, view, this.#newScope()));
    this.#announce(false);
  }

  #context(name: ViewName, view: View<unknown>, signal: AbortSignal): ViewContext<unknown> {
    function owned<Thing>(thing: Thing, end: (thing: Thing) => void): Thing {
      whenAborted(signal, (): void => end(thing));
      return thing;
    }
    const change = (action: () => unknown): void => {
      if (signal.aborted) return;
      action();
      this.#announce(false);
    };
    const controls = this.#root.host.getAttribute("controls")?.split(/[\s,]+/);
    return {
      state: this.#states.get(name) ?? structuredClone(view.initial),
      save: (state: unknown): void => change((): unknown => this.#states.set(name, state)),
      experiment: this.#experiment,
      saveExperiment: (experiment: Experiment): void =>
        change((): void => {
          this.#experiment = experiment;
        }),
      open: (experiment: Experiment): void => {
        this.#announce(true);
        void this.show(async (): Promise<Link> => ({ view: "experiment", experiment }), "That run");
      },
      lane: (): Lane<Jobs> => owned(new Lane<Jobs>(this.#pool), (lane): void => lane.close()),
      batch: (): Batch<Jobs> => owned(new Batch<Jobs>(this.#pool), (batch): void => batch.close()),
      chart: (options: ChartOptions): Chart => owned(createChart(options), (chart): void => chart.dispose()),
      onDispose: (action: () => void): void => whenAborted(signal, action),
      shows: (control: string): boolean => controls?.includes(control) ?? true,
      report: (result: unknown): void => this.#emit("geodpc-result", { view: name, result }),
      fail: (error: unknown): void => this.#fail(messageOf(error)),
    };
  }

  #announce(leaving: boolean): void {
    for (const listener of this.#listeners) listener(leaving);
  }

  #fail(message: string): void {
    const dismiss = button("Dismiss", (): void => this.#problem.show(), "quiet");
    this.#problem.show(`${message} `, dismiss);
    this.#emit("geodpc-error", { message });
  }

  #emit(type: string, detail: unknown): void {
    this.#root.host.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
  }
}

async function load(name: ViewName): Promise<View<unknown>> {
  return (await views[name].load()).view;
}

function whenAborted(signal: AbortSignal, action: () => void): void {
  if (signal.aborted) action();
  else signal.addEventListener("abort", action);
}
