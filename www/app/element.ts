import { type PresetName, presets } from "geodpc";
import { savedChoice } from "../ui/saved.js";
import { announceThemeChange } from "../ui/theme.js";
import type { Engine } from "../workers/thread.js";
import { decodeLink, type Link } from "./link.js";
import { Stage } from "./stage.js";

const stages = new WeakMap<Element, Stage>();

/** For the page around an element. Embedding pages have attributes and events alone. */
export function stageOf(element: Element): Stage {
  const stage = stages.get(element);
  if (!stage) throw new Error("geodpc-demo is not defined yet");
  return stage;
}

/** `view`, `preset` and `experiment` override their part of `link`. */
async function readAttributes({
  link,
  view,
  preset,
  experiment,
}: Record<string, string>): Promise<Partial<Link>> {
  const request: Partial<Link> = link ? await decodeLink(link) : {};
  if (view && view !== request.view) Object.assign(request, { view, state: undefined });
  if (preset)
    request.experiment = presets[savedChoice(preset, "preset", Object.keys(presets) as PresetName[])];
  if (experiment) request.experiment = JSON.parse(experiment);
  return request;
}

/** Slides and notebooks cannot see that a control in here has the focus, and would take its keys as shortcuts. */
function keepKeys(event: KeyboardEvent): void {
  const [target] = event.composedPath();
  const typing = target instanceof Element && target.matches("input, select, textarea");
  if (typing || event.defaultPrevented || [" ", "Enter", "Escape"].includes(event.key))
    event.stopPropagation();
}

/** Defines `<geodpc-demo>`, unless another copy of the script has. */
export function defineElement(engine: Engine): void {
  if (customElements.get("geodpc-demo")) return;

  class Demo extends HTMLElement {
    static observedAttributes = ["link", "view", "preset", "experiment", "controls", "theme"];
    /** Attributes set since the last showing. Setting several in a row opens one view, once. */
    #changed: Record<string, string> = {};
    #queued = false;

    constructor() {
      super();
      stages.set(this, new Stage(this.attachShadow({ mode: "open" }), engine));
      this.addEventListener("keydown", keepKeys);
    }

    connectedCallback(): void {
      announceThemeChange();
      this.#queue();
    }

    disconnectedCallback(): void {
      stageOf(this).stop();
    }

    attributeChangedCallback(name: string, _: string | null, value: string | null): void {
      if (name === "theme") {
        announceThemeChange();
      } else {
        this.#changed[name] = value ?? "";
        this.#queue();
      }
    }

    #queue(): void {
      if (this.#queued) return;
      this.#queued = true;
      queueMicrotask((): void => {
        this.#queued = false;
        if (this.isConnected) void this.#show();
      });
    }

    async #show(): Promise<void> {
      const asked = { ...this.#changed };
      const source = asked.link ? "This link" : "This demo";
      // A showing that is cut off, as when the element is moved, leaves its attributes for the next.
      if (await stageOf(this).show((): Promise<Partial<Link>> => readAttributes(asked), source)) {
        for (const name in asked) if (this.#changed[name] === asked[name]) delete this.#changed[name];
      }
    }
  }

  customElements.define("geodpc-demo", Demo);
}
