import type { Preview, PreviewColumn } from "geodpc";
import { type Child, html } from "../../../ui/dom.js";
import { table } from "../../../ui/table.js";

export type Role = "ignore" | "input" | "output";

const shownRows = 5;

/** Some programs write twenty digits, which would push the other columns out of view. */
function shorten(cell: string): string {
  return cell.replace(/(\d[.,]\d{4})\d{3,}/, "$1…");
}

/** Names that start with u or y, or say input or output, decide. Otherwise inputs are taken to come first. */
export function guessRoles({ columns }: Preview): Role[] {
  const numeric = columns.filter(({ kind }): boolean => kind === "number");
  const named = ({ name }: PreviewColumn): Role =>
    /^(u(?![a-z])|[Ii]nput)/.test(name)
      ? "input"
      : /^(y(?![a-z])|[Oo]utput)/.test(name)
        ? "output"
        : "ignore";
  const byName = numeric.map(named).includes("input") && numeric.map(named).includes("output");
  return columns.map((column: PreviewColumn): Role => {
    if (column.kind !== "number") return "ignore";
    if (byName) return named(column);
    return numeric.indexOf(column) < numeric.length / 2 ? "input" : "output";
  });
}

/** The file's first rows, with a choice of role over each column. Choices are written to `roles`. */
export function columnPicker({ columns, rows }: Preview, roles: Role[]): HTMLElement {
  function head({ name, unit, kind }: PreviewColumn, index: number): Child {
    const choice = (role: Role, label: string): Child => html("option", { value: role }, label);
    const control = html(
      "select",
      { "aria-label": `Use of ${name}` },
      choice("ignore", kind === "time" ? "time" : "not used"),
      choice("input", "input"),
      choice("output", "output"),
    );
    control.value = roles[index] ?? "ignore";
    control.addEventListener("change", (): void => {
      roles[index] = control.value as Role;
    });
    return html("div", { class: "column-head" }, unit ? `${name} (${unit})` : name, control);
  }
  const body = rows
    .slice(0, shownRows)
    .map((row, i): Child[] => [String(i + 1), ...columns.map((_, j) => shorten(row[j] ?? ""))]);
  return table("The first rows", ["Row", ...columns.map(head)], body);
}
