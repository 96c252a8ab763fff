import type { Delimiter, Preview, ReadOptions } from "geodpc";
import { button, select, textBox } from "../../../ui/controls.js";
import { openDialog } from "../../../ui/dialog.js";
import { fill, html } from "../../../ui/dom.js";
import { messageOf } from "../../../ui/format.js";
import { notice } from "../../../ui/notice.js";
import type { Lane } from "../../../workers/lane.js";
import type { Jobs } from "../../jobs.js";
import { type Adopt, freshExperiment } from "./adopt.js";
import { columnPicker, guessRoles, type Role } from "./columns.js";
import { readFiles, savedArrival } from "./files.js";
import type { LogFile } from "./jobs.js";

export interface DataDialog {
  element: HTMLDialogElement;
  take(source: readonly File[] | string): void;
}

const privacy = "Your data stays in this browser.";

type Format = Pick<ReadOptions, "delimiter" | "decimal">;

function formatControls(format: Format, onChange: () => void): HTMLElement {
  const choices = <Value extends string>(labels: Record<Value | "", string>) =>
    Object.entries<string>(labels).map(([value, label]) => ({ value: value as Value | "", label }));
  const delimiter = select<Delimiter | "">({
    label: "Separator",
    choices: choices({
      "": "automatic",
      ",": "comma",
      ";": "semicolon",
      "\t": "tab",
      " ": "spaces",
      "|": "bar",
    }),
    value: "",
    onChange(value): void {
      format.delimiter = value || undefined;
      onChange();
    },
  });
  const decimal = select<"." | "," | "">({
    label: "Decimal mark",
    choices: choices({ "": "automatic", ".": "point", ",": "comma" }),
    value: "",
    onChange(value): void {
      format.decimal = value || undefined;
    },
  });
  return html("div", { class: "pairs" }, delimiter.element, decimal.element);
}

/** From a log to a closed loop: choose or paste it, look at it, pick its columns. It opens saved files too. */
export function openDataDialog(parent: Element, lane: Lane<Jobs>, adopt: Adopt): DataDialog {
  let files: LogFile[] = [];
  let preview: Preview | undefined;
  let roles: Role[] = [];
  const format: Format = {};
  const problem = notice("danger");
  const status = html("span", { class: "hint", role: "status" }, privacy);
  const picker = html("div", { class: "stack" });
  const go = button("Identify and tune", (): Promise<void> => attempt(identify), "primary");
  const settings = html(
    "div",
    { class: "stack", hidden: true },
    picker,
    formatControls(format, () => attempt(look)),
  );

  async function attempt(action: () => Promise<void>): Promise<void> {
    problem.show();
    status.textContent = "Working…";
    await action().catch((error: unknown): void => problem.show(messageOf(error)));
    status.textContent = privacy;
    go.disabled = !preview;
  }

  async function look(): Promise<void> {
    const [first] = files;
    if (!first) return;
    preview = undefined;
    fill(picker);
    const saved = savedArrival(first);
    if (saved) return adopt(saved).then((): void => element.close());
    settings.hidden = false;
    preview = await lane.run("previewLog", [first, { delimiter: format.delimiter }]);
    if (!preview) return;
    roles = guessRoles(preview);
    const names = files.map(({ name }): string => name).join(", ");
    const question = `${names}: mark what you set as inputs, and what you measured as outputs.`;
    fill(picker, html("p", { class: "verdict" }, question), columnPicker(preview, roles));
  }

  async function identify(): Promise<void> {
    const columns = (role: Role): number[] => roles.flatMap((one, i): number[] => (one === role ? [i] : []));
    const [inputs, outputs] = [columns("input"), columns("output")];
    if (inputs.length === 0 || outputs.length === 0)
      throw new Error("Mark at least one input and one output.");
    const logs = await lane.run("readLogs", [files, { inputs, outputs, ...format }]);
    if (!logs) return;
    const { source, warnings } = logs;
    const title = files.map(({ name }): string => name).join(", ");
    await adopt({
      experiment: freshExperiment({ title, ...source }, ["deepc"]),
      fresh: true,
      warnings,
    });
    element.close();
  }

  function take(source: readonly File[] | string): void {
    if (source.length === 0) return;
    void attempt(async (): Promise<void> => {
      files =
        typeof source === "string" ? [{ name: "Pasted data", content: source }] : await readFiles(source);
      await look();
    });
  }

  const chooser = html("input", { type: "file", multiple: true });
  chooser.addEventListener("change", (): void => take([...(chooser.files ?? [])]));
  const paste = textBox({ label: "Or paste it", value: "", rows: 2, onChange: take });
  go.disabled = true;
  const element = openDialog(
    parent,
    "Your data",
    html(
      "p",
      { class: "lede" },
      "A log of inputs and outputs, one row for each sample, as CSV or other delimited text. Several files are several recordings of one plant. A saved experiment or behavior opens here too.",
    ),
    html("label", { class: "drop" }, "Drop a file here, or choose one", chooser),
    paste.element,
    settings,
    problem.element,
    html("div", { class: "row" }, go, status),
  );
  element.addEventListener("close", (): void => lane.cancel());
  return { element, take };
}
