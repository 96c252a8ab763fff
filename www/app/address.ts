import { encodeLink } from "./link.js";
import { defaultExperiment, type Snapshot, type Stage } from "./stage.js";

/** Browsers refuse to rewrite the address many times a second. */
const settleTime = 250;

/** Keeps the address and the element in step, both ways. `onWrite` learns whether the state fitted. */
export function followAddress(demo: Element, stage: Stage, onWrite: (fits: boolean) => void): void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let push = false;
  let turn = 0;

  async function write(): Promise<void> {
    const mine = turn;
    const snapshot: Snapshot = stage.snapshot();
    const link = await encodeLink(snapshot);
    if (mine !== turn) return;
    onWrite(link !== undefined);
    const untouched = snapshot.view === "experiment" && snapshot.experiment === defaultExperiment;
    const address = untouched && location.hash === "" ? undefined : `#${link ?? `v1/${snapshot.view}`}`;
    history[push ? "pushState" : "replaceState"](null, "", address);
    push = false;
  }

  /** An address that was left or reloaded before it had caught up opens only its view: the storage is newer. */
  function follow(): void {
    const link = history.state?.behind ? location.hash.split("/", 2).join("/") : location.hash;
    demo.setAttribute("link", link || "v1/experiment");
  }

  function forget(): void {
    turn++;
    clearTimeout(timer);
  }

  stage.listen((leaving: boolean): void => {
    forget();
    push ||= leaving;
    if (leaving) return;
    timer = setTimeout(write, settleTime);
    if (!push && stage.work.stored && !history.state?.behind) history.replaceState({ behind: true }, "");
  });
  addEventListener("hashchange", (): void => {
    forget();
    follow();
  });
  follow();
}
