import { button } from "../ui/controls.js";
import { notice } from "../ui/notice.js";

/** What an element says: errors above its view, and events to the page around it. */
export class Messages {
  readonly #host: Element;
  readonly #problem = notice("danger");
  readonly element = this.#problem.element;

  constructor(host: Element) {
    this.#host = host;
  }

  fail(message: string): void {
    this.#problem.show(
      `${message} `,
      button("Dismiss", (): void => this.clear(), "quiet"),
    );
    this.emit("geodpc-error", { message });
  }

  clear(): void {
    this.#problem.show();
  }

  emit(type: string, detail: unknown): void {
    this.#host.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
  }
}
