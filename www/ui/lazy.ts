import { disclosure } from "./controls.js";
import { type Child, fill } from "./dom.js";
import { messageOf } from "./format.js";

/** A disclosure whose content is made when it is first opened, so that its code can be fetched then. */
export function lazyDisclosure(
  summary: string,
  make: (section: HTMLDetailsElement) => Promise<Child[]>,
): HTMLDetailsElement {
  const section = disclosure(summary);
  async function open(): Promise<void> {
    const content = await make(section).catch((error: unknown): Child[] => [
      `This part could not be loaded: ${messageOf(error)}`,
    ]);
    fill(section.lastElementChild as Element, ...content);
  }
  section.addEventListener("toggle", open, { once: true });
  return section;
}
