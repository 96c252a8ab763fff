import { toCsv } from "geodpc";
import { type Child, html, uniqueId } from "../ui/dom.js";
import { download } from "../ui/download.js";
import type { Paint } from "../ui/palette.js";
import { paintOf } from "../ui/theme.js";
import type { Table } from "./text.js";

export interface FigureOptions {
  title: string;
  /** A picture that stands alone, with a `viewBox`. It may use `var(--color)` in place of `paint`. */
  picture(paint: Paint): SVGSVGElement;
  table(): Table;
}

export interface Figure {
  element: HTMLElement;
  /** `description` is the text alternative. */
  setText(text: { title?: string; caption?: string; description?: string }): void;
}

const pngWidth = 2160;

async function rasterise(source: string, { width, height }: DOMRect): Promise<Blob | null> {
  const image = html("img", { src: `data:image/svg+xml,${encodeURIComponent(source)}` });
  await image.decode();
  const canvas = html("canvas", { width: pngWidth, height: Math.round((pngWidth * height) / width) });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve: BlobCallback): void => canvas.toBlob(resolve));
}

function serialise(picture: SVGSVGElement, paint: Paint): string {
  const copy = picture.cloneNode(true) as SVGSVGElement;
  for (const element of [copy, ...copy.querySelectorAll("*")]) {
    for (const attribute of element.attributes) {
      attribute.value = attribute.value.replace(/var\(--([a-z-]+)\)/g, (_, color): string => paint(color));
    }
  }
  // XML has no way to write most control characters, which a column name may hold.
  return new XMLSerializer().serializeToString(copy).replace(/\p{Cc}/gu, " ");
}

/** A title, buttons that save the figure as SVG, PNG or CSV, a caption and a text alternative. */
export function createFigure(options: FigureOptions, ...body: Child[]): Figure {
  const id = uniqueId();
  const title = html("span", { class: "figure-title", id }, options.title);
  const caption = html("figcaption", { class: "hint", hidden: true });
  const description = html("p", { class: "visually-hidden", id: `${id}-text` });

  async function save(format: string): Promise<void> {
    const name = title.textContent ?? "";
    if (format === "CSV") {
      const [header = [], ...rows] = options.table();
      return download(name, "csv", toCsv(header.map(String), rows));
    }
    const paint = paintOf(element);
    const picture = options.picture(paint);
    const source = serialise(picture, paint);
    if (format === "SVG") return download(name, "svg", source);
    const png = await rasterise(source, picture.viewBox.baseVal);
    if (png) download(name, "png", png);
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
