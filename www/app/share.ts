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
    "This experiment's data is too large for a link. Pass on its file instead, which opens when it is dropped on this page. ",
    button("Save the experiment", save),
  ];
}

async function offer(title: string, snapshot: Snapshot, content: (link: string) => Child[]): Promise<void> {
  const link = await encodeLink(snapshot);
  const parts = link === undefined ? [html("p", {}, ...tooLarge((): Snapshot => snapshot))] : content(link);
  openDialog(document.body, title, ...parts);
}

/** The offline file's path means nothing on another computer. */
const isOffline = location.protocol === "file:";

function address(query: string, link: string): string {
  return `${isOffline ? "geodpc-offline.html" : location.href.replace(/[?#].*/, "")}${query}#${link}`;
}

function dataNote({ experiment }: Snapshot): Child {
  const text = "It also holds your recorded data: whoever gets it can read the samples.";
  return (experiment?.recordings || experiment?.behavior) && html("p", { class: "notice warning" }, text);
}

export function offerLink(snapshot: Snapshot): Promise<void> {
  const use =
    "This page is a file on your computer, so the link has no address. To use it, open geodpc-offline.html or any other copy of this page, and paste it at the end of the address, in place of anything from # on.";
  return offer("Share", snapshot, (link: string): Child[] => [
    html(
      "p",
      { class: "lede" },
      "The link holds every setting and the seed, so it replays exactly what you see.",
    ),
    dataNote(snapshot),
    isOffline && html("p", {}, use),
    codeBlock("Link", isOffline ? `#${link}` : address("", link)).element,
  ]);
}

/** Readable attributes where they say it all, and otherwise the link. */
function attributes({ view, experiment, state, hidden }: Snapshot, link: string): string {
  const preset = Object.entries(presets).find(([, one]): boolean => one === experiment)?.[0];
  if (state !== undefined || hidden || (experiment && !preset)) return ` link="${link}"`;
  return `${view === "experiment" ? "" : ` view="${view}"`}${preset ? ` preset="${preset}"` : ""}`;
}

/** `script` is the embed script's address, where this page has one beside it. */
export function offerEmbed(snapshot: Snapshot, script: string | undefined): Promise<void> {
  return offer("Embed", snapshot, (link: string): Child[] => {
    const tag = `<script src="geodpc.embed.js"></script>\n<geodpc-demo${attributes(snapshot, link)}></geodpc-demo>`;
    const size = 'width="100%" height="720" style="border: 0"';
    const frame = `<iframe src="${address("?embed", link)}" title="geodpc" ${size}></iframe>`;
    const file = script ? html("a", { href: script, download: true }, "geodpc.embed.js") : "geodpc.embed.js";
    const source = script ? "" : " It is in a build of geodpc, under pkg/dist.";
    return [
      html(
        "p",
        { class: "lede" },
        "Put ",
        file,
        ` beside your page, slides or notebook. It needs no server.${source}`,
      ),
      dataNote(snapshot),
      codeBlock("Tag", tag).element,
      html(
        "p",
        { class: "lede" },
        `Where scripts are not allowed, frame this page${isOffline ? ", with this file beside yours" : ""}.`,
      ),
      codeBlock("Frame", frame).element,
    ];
  });
}
