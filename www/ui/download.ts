import { html } from "./dom.js";

/** Offers `content` as a file named after `title`. */
export function download(title: string, extension: string, content: Blob | string): void {
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["geodpc"];
  downloadAs(`${words.join("-").slice(0, 80)}.${extension}`, content);
}

export function downloadAs(name: string, content: Blob | string): void {
  const url = URL.createObjectURL(typeof content === "string" ? new Blob([content]) : content);
  html("a", { href: url, download: name }).click();
  // Some browsers read the address only after the click has returned.
  setTimeout((): void => URL.revokeObjectURL(url), 10_000);
}
