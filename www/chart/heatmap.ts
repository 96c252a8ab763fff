import { type Child, fill, html, setAttributes } from "../ui/dom.js";
import { formatNumber } from "../ui/format.js";
import type { Paint } from "../ui/palette.js";
import { createFigure } from "./figure.js";
import { type HeatCell, type HeatData, heatPicture, heatRows } from "./heat.js";
import type { Table } from "./text.js";

export interface HeatMap {
  element: HTMLElement;
  update(data: HeatData): void;
}

function tabulate({ x, y, cost }: HeatData): Table {
  const rows = y.values.flatMap(
    (down, i): Table => x.values.map((across, j) => [across, down, cost[i]?.[j] ?? null]),
  );
  return [[x.label, y.label, "cost"], ...rows];
}

function nameOf({ x, y }: HeatData, { row, column, cost, text }: HeatCell): string {
  const place = `${x.label} ${formatNumber(x.values[column] ?? 0)}, ${y.label} ${formatNumber(y.values[row] ?? 0)}`;
  return `${place}: ${cost === undefined ? "not run yet" : cost === null ? "failed" : `cost ${text}`}`;
}

/** Cost over two settings. Each cell is a button; the arrow keys move between them. */
export function createHeatMap(onPick: (row: number, column: number) => void): HeatMap {
  const none = { label: "", values: [] };
  let data: HeatData = { title: "", caption: "", x: none, y: none, outline: "lowest", cost: [] };
  let buttons: HTMLButtonElement[] = [];
  const grid = html("div", { class: "heat-grid" });
  const [xLabel, yLabel] = [html("span", { class: "heat-x" }), html("span", { class: "heat-y" })];
  const figure = createFigure(
    {
      title: "",
      picture: (paint: Paint): SVGSVGElement => heatPicture(data, paint),
      table: (): Table => tabulate(data),
    },
    html("div", { class: "heat" }, yLabel, grid, xLabel),
  );

  function cellButton({ row, column }: HeatCell): HTMLButtonElement {
    const button = html("button", { type: "button", tabindex: row === 0 && column === 0 ? 0 : -1 });
    button.addEventListener("click", (): void => onPick(row, column));
    button.addEventListener("keydown", (event: KeyboardEvent): void => {
      const across = data.x.values.length;
      const move = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -across, ArrowDown: across }[event.key];
      if (move === undefined) return;
      event.preventDefault();
      buttons[buttons.indexOf(button) + move]?.focus();
    });
    button.addEventListener("focus", (): void => {
      for (const other of buttons) other.tabIndex = other === button ? 0 : -1;
    });
    return button;
  }

  function layOut(rows: HeatCell[][]): void {
    const tick = (value = 0): Child => html("span", { "aria-hidden": "true" }, formatNumber(value, 2));
    const lines = rows.map((cells: HeatCell[]): HTMLButtonElement[] => cells.map(cellButton));
    buttons = lines.flat();
    grid.style.setProperty("--across", String(data.x.values.length));
    const body = lines.flatMap((line, i): Child[] => [tick(data.y.values.at(-1 - i)), ...line]);
    fill(grid, ...body, html("span"), ...data.x.values.map((value: number): Child => tick(value)));
    [xLabel.textContent, yLabel.textContent] = [data.x.label, data.y.label];
  }

  return {
    element: figure.element,
    update(next: HeatData): void {
      const moved = JSON.stringify([next.x, next.y]) !== JSON.stringify([data.x, data.y]);
      data = next;
      const rows = heatRows(data);
      if (moved) layOut(rows);
      rows.flat().forEach((cell: HeatCell, i: number): void => {
        const button = buttons[i] as HTMLButtonElement;
        const name = nameOf(data, cell);
        setAttributes(button, { "aria-label": name, title: name, class: cell.best && "best" });
        [button.style.background, button.style.color] = cell.colors ?? ["", ""];
        button.textContent = cell.text;
      });
      const best = rows.flat().filter(({ best }): boolean => best);
      const description = `The lowest cost${data.outline === "rows" ? " in each row" : ""}. ${best.map((cell) => nameOf(data, cell)).join(". ")}.`;
      figure.setText({ title: data.title, caption: data.caption, description });
    },
  };
}
