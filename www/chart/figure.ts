import { type Child, html, uniqueId } from "../ui/dom.js";

import type { Paint } from "../ui/palette.js";
import { paintOf } from "../ui/theme.js";
import type { Table } from "./text.js";

export interface FigureOptions {
  title: string;
  /** A picture that stands alone, with a `viewBox`. It may use `var(--color)` in place of `paint`. */
  picture(paint: Paint): SVGSVGElement | Promise<SVGSVGElement>;
  table(): Table;
}

export interface Figure {
  element: HTMLElement;
  /** `description` is the text alternative. */
  setText(text: { title?: string; caption?: string; description?: string }): void;
}

/** A title, buttons that save the figure as SVG, PNG or CSV, a caption and a text alternative. */
export function createFigure(options: FigureOptions, ...body: Child[]): Figure {
  const id = uniqueId();
  const title = html("span", { class: "figure-title", id }, options.title);
  const caption = html("figcaption", { class: "hint", hidden: true });
  const description = html("p", { class: "visually-hidden", id: `${id}-text` });

  async function save(format: string): Promise<void> {
    const [name, paint] = [title.textContent ?? "", paintOf(element)];
    const { saveCsv, savePng, saveSvg } = await import("./save.js");
    if (format === "CSV") saveCsv(name, options.table());
    else await (format === "SVG" ? saveSvg : savePng)(name, await options.picture(paint), paint);
  }

  const buttons = ["SVG", "PNG", "CSV"].map((format: string): Child => {
    const label = `Save as ${format}`;
    const button = html(
      "button",
      { type: "button", class: "quiet", "aria-label": label, title: label },
      format,
    );
    button.addEventListener("click", (): void => void save(format));
    return button;
  });
  const element = html(
    "figure",
    { class: "figure", "aria-labelledby": id, "aria-describedby": description.id },
    html("div", { class: "figure-head" }, title, html("span", { class: "figure-save" }, ...buttons)),
    ...body,
    description,
    caption,
  );
  const write = (node: HTMLElement, text: string | undefined): void => {
    if (text !== undefined && text !== node.textContent) node.textContent = text;
  };
  return {
    element,
    setText(text): void {
      write(title, text.title);
      write(caption, text.caption);
      write(description, text.description);
      caption.hidden = caption.textContent === "";
    },
  };
}
