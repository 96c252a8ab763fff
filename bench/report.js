import { cpus } from "node:os";
import { importPage } from "../scripts/import-page.js";

const { percentile, sorted } = await importPage("views/statistics");

/** Ties go up, so that a time or a cost is never flattered. */
export const quantile = (values, share) => percentile(sorted(values), 100 * share, "upper");

export const median = (values) => quantile(values, 0.5);

/** Three significant digits. */
export const figure = (value) =>
  Number(value.toPrecision(3)).toLocaleString("en", { maximumFractionDigits: 6 });

export function duration(microseconds) {
  if (microseconds >= 1e6) return `${figure(microseconds / 1e6)} s`;
  return microseconds >= 1e3 ? `${figure(microseconds / 1e3)} ms` : `${figure(microseconds)} µs`;
}

/** Prints a Markdown table, ready for the docs. */
export function printTable(title, header, rows) {
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`\n### ${title}\n\n${lines.join("\n")}`);
}

export function printMachine() {
  console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`);
}
