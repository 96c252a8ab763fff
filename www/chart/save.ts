import { toCsv } from "geodpc";
import { html } from "../ui/dom.js";
import { download } from "../ui/download.js";
import type { Paint } from "../ui/palette.js";
import type { Table } from "./text.js";

const pngWidth = 2160;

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

export function saveSvg(name: string, picture: SVGSVGElement, paint: Paint): void {
  download(name, "svg", serialise(picture, paint));
}

export async function savePng(name: string, picture: SVGSVGElement, paint: Paint): Promise<void> {
  const image = html("img", { src: `data:image/svg+xml,${encodeURIComponent(serialise(picture, paint))}` });
  await image.decode();
  const { width, height } = picture.viewBox.baseVal;
  const canvas = html("canvas", { width: pngWidth, height: Math.round((pngWidth * height) / width) });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  canvas.toBlob((png: Blob | null): unknown => png && download(name, "png", png));
}

export function saveCsv(name: string, [header = [], ...rows]: Table): void {
  download(name, "csv", toCsv(header.map(String), rows));
}
