import { type Paint, paintFor } from "./palette.js";

const systemDark = matchMedia("(prefers-color-scheme: dark)");
const listeners = new Set<() => void>();

/** The colors in force for a node, from its element's `theme` attribute or the system's setting. */
export function paintOf(node: Node): Paint {
  const root = node.getRootNode();
  const theme = root instanceof ShadowRoot ? root.host.getAttribute("theme") : null;
  return paintFor(theme === "dark" || (theme !== "light" && systemDark.matches));
}

/** For canvases, which CSS cannot recolor. Returns the call that stops listening. */
export function onThemeChange(listener: () => void): () => void {
  listeners.add(listener);
  return (): void => void listeners.delete(listener);
}

export function announceThemeChange(): void {
  for (const listener of listeners) listener();
}

systemDark.addEventListener("change", announceThemeChange);
