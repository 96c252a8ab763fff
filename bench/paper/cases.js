import { importPage } from "../../scripts/import-page.js";
import { figure, median, quantile } from "../report.js";

export const { finalError, mean, noiselessCase, noises, paperCase, references } =
  await importPage("views/paper/cases");

const names = { "double-integrator": "Cart", laplacian: "Laplacian" };

export const cases = Object.keys(names).flatMap((plant) =>
  noises.map((noise) => ({ plant, noise, title: `${names[plant]}, ${noise}` })),
);

/** An infinite value is a loop that diverged. */
export function cell(value) {
  if (!Number.isFinite(value)) return "diverges";
  return (value > 0 && value < 1e-3 ? value.toExponential(0) : figure(value + 0)).replace("-", "−");
}

/** The median, then the 10th and 90th percentiles. */
export function range(values) {
  return `${cell(median(values))} (${cell(quantile(values, 0.1))} to ${cell(quantile(values, 0.9))})`;
}

export const share = (flags) => `${figure((100 * flags.filter(Boolean).length) / flags.length)}%`;
