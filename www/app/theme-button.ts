import { button } from "../ui/controls.js";
import { setAttributes } from "../ui/dom.js";

/** Apart from the rest of the work, because only `localStorage` answers before the first paint. */
const key = "geodpc-theme";

/** A browser that refuses storage throws at the very mention of it, and the theme then lasts for the visit. */
function withStorage<Value>(action: (storage: Storage) => Value): Value | undefined {
  try {
    return action(localStorage);
  } catch {
    return undefined;
  }
}

function apply(demo: Element, theme: string | undefined): void {
  setAttributes(document.documentElement, { "data-theme": theme });
  setAttributes(demo, { theme });
}

export function forgetTheme(demo: Element): void {
  withStorage((storage): void => storage.removeItem(key));
  apply(demo, undefined);
}

/** Also puts the stored theme in force. */
export function themeButton(demo: Element): HTMLElement {
  const stored = withStorage((storage): string | null => storage.getItem(key));
  if (stored === "light" || stored === "dark") apply(demo, stored);
  function toggle(): void {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    const theme = (demo.getAttribute("theme") ?? system) === "dark" ? "light" : "dark";
    apply(demo, theme);
    withStorage((storage): void => storage.setItem(key, theme));
  }
  const element = button("◐", toggle, "quiet");
  setAttributes(element, { "aria-label": "Switch between light and dark", title: "Light or dark" });
  return element;
}
