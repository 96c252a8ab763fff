import { type Child, html } from "./dom.js";

/** A table whose first column names the rows. It scrolls by itself where it is too wide. */
export function table(label: string, head: readonly Child[], rows: readonly Child[][]): HTMLElement {
  const headCell = (cell: Child): Child => html("th", { scope: "col" }, cell);
  const bodyCell = (cell: Child, column: number): Child =>
    column === 0 ? html("th", { scope: "row" }, cell) : html("td", {}, cell);
  return html(
    "div",
    { class: "scroll", role: "group", "aria-label": label, tabindex: 0 },
    html(
      "table",
      {},
      html("thead", {}, html("tr", {}, ...head.map(headCell))),
      html("tbody", {}, ...rows.map((row: Child[]): Child => html("tr", {}, ...row.map(bodyCell)))),
    ),
  );
}
