import { button } from "../ui/controls.js";
import { html, setAttributes, styleSheet } from "../ui/dom.js";
import { notice } from "../ui/notice.js";
import { viewNames, views } from "../views/registry.js";
import type { Engine } from "../workers/thread.js";
import { followAddress } from "./address.js";
import { defineElement, stageOf } from "./element.js";
import css from "./page.css";
import { offerEmbed, offerLink, tooLarge } from "./share.js";
import { sharedCss } from "./styles.js";

/** Files that lie beside the page. The offline file has none. */
interface Downloads {
  script: string;
  offline: string;
  notices: string;
}

function themeButton(demo: Element): HTMLElement {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");
  const other = (): string =>
    (root.dataset.theme ?? (system.matches && "dark")) === "dark" ? "light" : "dark";
  const toggle = button(
    "◐",
    (): void => {
      root.dataset.theme = other();
      demo.setAttribute("theme", root.dataset.theme);
    },
    "quiet",
  );
  setAttributes(toggle, { "aria-label": "Switch between light and dark", title: "Light or dark" });
  return toggle;
}

/** Fills index.html: tabs and buttons around one `<geodpc-demo>`, whose state is the address. */
export function startPage(engine: Engine, downloads?: Downloads): void {
  document.adoptedStyleSheets = [styleSheet(sharedCss), styleSheet(css)];
  document.body.classList.toggle("framed", new URLSearchParams(location.search).has("embed"));
  defineElement(engine);
  const demo = document.createElement("geodpc-demo");
  const stage = stageOf(demo);

  const tabs = viewNames.map((name): HTMLElement => html("a", { href: `#v1/${name}` }, views[name].label));
  stage.listen((): void => {
    const { view } = stage.snapshot();
    viewNames.forEach((name, i): void => {
      if (tabs[i]) setAttributes(tabs[i], { "aria-current": name === view && "page" });
    });
  });
  const actions = html(
    "div",
    { class: "actions" },
    button("Share", (): Promise<void> => offerLink(stage.snapshot()), "quiet"),
    button("Embed", (): Promise<void> => offerEmbed(stage.snapshot(), downloads?.script), "quiet"),
    themeButton(demo),
  );
  document.querySelector("header")?.append(html("nav", { "aria-label": "Views" }, ...tabs), actions);

  const unlinked = notice("info");
  let fitted = true;
  followAddress(demo, stage, (fits: boolean): void => {
    if (fits !== fitted) unlinked.show(...(fits ? [] : tooLarge(() => stage.snapshot())));
    fitted = fits;
  });
  document.querySelector("main")?.append(demo, unlinked.element);

  if (downloads) {
    const file = html("a", { href: downloads.offline, download: true }, "Download it as one file");
    const licences = html("a", { href: downloads.notices }, "Licences");
    document
      .querySelector("footer")
      ?.prepend(html("p", {}, file, " to use this page offline. ", licences, "."));
  }
}
