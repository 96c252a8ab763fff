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
    if (untouched && location.hash === "") return;
    history[push ? "pushState" : "replaceState"](null, "", `#${link ?? `v1/${snapshot.view}`}`);
    push = false;
  }

  function forget(): void {
    turn++;
    clearTimeout(timer);
  }

  stage.listen((leaving: boolean): void => {
    forget();
    push ||= leaving;
    if (!leaving) timer = setTimeout(write, settleTime);
  });
  addEventListener("hashchange", (): void => {
    forget();
    if (location.hash !== "") demo.setAttribute("link", location.hash);
    else location.reload();
  });
  if (location.hash !== "") demo.setAttribute("link", location.hash);
}
