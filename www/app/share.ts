import { presets } from "geodpc";
import { codeBlock } from "../ui/code.js";
import { button } from "../ui/controls.js";
import { openDialog } from "../ui/dialog.js";
import { type Child, html } from "../ui/dom.js";
import { download } from "../ui/download.js";
import { encodeLink } from "./link.js";
import type { Snapshot } from "./stage.js";

/** What to say, and to offer, in place of a link. */
export function tooLarge(current: () => Snapshot): Child[] {
  const save = (): void => download("experiment", "json", JSON.stringify(current().experiment));
  return [
    "This experiment's data is too large for a link. Pass on its file instead, which the Experiment view opens. ",
    button("Save the experiment", save),
  ];
}

async function offer(title: string, snapshot: Snapshot, content: (link: string) => Child[]): Promise<void> {
  const link = await encodeLink(snapshot);
  const parts = link === undefined ? [html("p", {}, ...tooLarge((): Snapshot => snapshot))] : content(link);
  openDialog(document.body, title, ...parts);
}

function address(query: string, link: string): string {
  return `${location.href.replace(/[?#].*/, "")}${query}#${link}`;
}

export function offerLink(snapshot: Snapshot): Promise<void> {
  return offer("Share", snapshot, (link: string): Child[] => [
    html(
      "p",
      { class: "lede" },
      "The link holds every setting and the seed, so it replays exactly what you see.",
    ),
    codeBlock("Link", address("", link)).element,
  ]);
}

/** Readable attributes where they say it all, and otherwise the link. */
function attributes({ view, experiment, state }: Snapshot, link: string): string {
  const preset = Object.entries(presets).find(([, one]): boolean => one === experiment)?.[0];
  if (state !== undefined || (experiment && !preset)) return ` link="${link}"`;
  return `${view === "experiment" ? "" : ` view="${view}"`}${preset ? ` preset="${preset}"` : ""}`;
}

/** `script` is the embed script's address, where this page has one beside it. */
export function offerEmbed(snapshot: Snapshot, script: string | undefined): Promise<void> {
  return offer("Embed", snapshot, (link: string): Child[] => {
    const tag = `<script src="geodpc.embed.js"></script>\n<geodpc-demo${attributes(snapshot, link)}></geodpc-demo>`;
    const size = 'width="100%" height="720" style="border: 0"';
    const frame = `<iframe src="${address("?embed", link)}" title="geodpc" ${size}></iframe>`;
    const file = script ? html("a", { href: script, download: true }, "geodpc.embed.js") : "geodpc.embed.js";
    const source = script ? "" : " It is in the npm package geodpc, under pkg/dist.";
    return [
      html(
        "p",
        { class: "lede" },
        "Put ",
        file,
        ` beside your page, slides or notebook. It needs no server.${source}`,
      ),
      codeBlock("Tag", tag).element,
      html("p", { class: "lede" }, "Where scripts are not allowed, frame this page."),
      codeBlock("Frame", frame).element,
    ];
  });
}
