import { createFigure } from "../../chart/figure.js";
import { slide, slidePicture } from "../../chart/picture.js";
import type { Table } from "../../chart/text.js";
import { type Child, fill, html, svg } from "../../ui/dom.js";
import type { Paint } from "../../ui/palette.js";
import { frame } from "./camera.js";

export interface Drawing {
  marks: Child[];
  /** The text alternative. */
  description: string;
  caption?: string;
  table(): Table;
}

export interface Board {
  element: HTMLElement;
  /** Lies over the picture, and holds its handles. */
  surface: HTMLElement;
  show(drawing: Drawing): void;
}

/** A figure that is drawn rather than charted. */
export function createBoard(title: string): Board {
  const viewBox = `0 0 ${frame.width} ${frame.height}`;
  const picture = svg("svg", { viewBox, "aria-hidden": "true" });
  const surface = html("div", { class: "board" }, picture);
  let current: Drawing | undefined;
  const figure = createFigure(
    {
      title,
      picture(paint: Paint): SVGSVGElement {
        const height = slide.height - 56;
        const width = (height * frame.width) / frame.height;
        const copy = svg("svg", { viewBox, x: (slide.width - width) / 2, y: 44, width, height });
        copy.append(...picture.cloneNode(true).childNodes);
        return slidePicture(title, paint, copy);
      },
      table: (): Table => current?.table() ?? [],
    },
    surface,
  );
  return {
    element: figure.element,
    surface,
    show(drawing: Drawing): void {
      current = drawing;
      fill(picture, ...drawing.marks);
      figure.setText({ description: drawing.description, caption: drawing.caption });
    },
  };
}
