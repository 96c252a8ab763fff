import { type Child, fill, html } from "./dom.js";

export interface Notice {
  element: HTMLElement;
  /** With no content, the notice takes no room. */
  show(...content: Child[]): void;
}

/** A message that screen readers announce when it changes. */
export function notice(tone: "info" | "good" | "warning" | "danger"): Notice {
  const element = html("div", { class: `notice ${tone}`, role: tone === "danger" ? "alert" : "status" });
  return {
    element,
    show(...content: Child[]): void {
      // Repeating a message during a drag would have it read out again and again.
      if (content.length === 1 && content[0] === element.textContent) return;
      fill(element, ...content);
    },
  };
}
