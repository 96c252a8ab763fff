import { button } from "../../ui/controls.js";
import { html } from "../../ui/dom.js";
import { formatNumber } from "../../ui/format.js";
import { notice } from "../../ui/notice.js";
import type { Step } from "../plant/path.js";
import type { Rig } from "./rig.js";
import { stopped } from "./runs.js";

/** What the board is doing, with the Stop button. It stays in view on every step. */
export function statusBar(rig: Rig): Step {
  const state = html("span", { class: "board-state", role: "status" });
  const readings = html("span", { class: "readings" });
  const stop = button("Stop", (): void => rig.board?.stop(stopped));
  stop.classList.add("stop");
  const [fault, news] = [notice("danger"), notice("info")];
  const bar = html("div", { class: "row" }, state, readings, stop);
  return {
    element: html("div", { class: "board-status" }, bar, fault.element, news.element),
    draw(): void {
      const { board, reading, isDriving, isConnecting } = rig;
      const idle = isConnecting ? "Connecting…" : "No board is connected";
      const text = board ? `${board.identity.name}: ${isDriving ? "driving" : "off"}` : idle;
      if (state.textContent !== text) state.textContent = text;
      state.dataset.state = board ? (isDriving ? "driving" : "off") : "none";
      const named = reading?.map(
        (value, i): string => `${board?.identity.outputs[i]} ${formatNumber(value, 4)}`,
      );
      readings.textContent = (board && named?.join("   ")) || "";
      stop.disabled = !isDriving;
      fault.show(rig.news?.isFault ? rig.news.text : "");
      news.show(rig.news?.isFault === false ? rig.news.text : "");
    },
  };
}
