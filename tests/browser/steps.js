// For the views that go step by step.
import { lag, record } from "../support/plants.js";

export const box = (page, label) => page.getByLabel(label, { exact: true });

export const step = (page, name) =>
  page.getByRole("navigation", { name: "Steps" }).getByRole("button", { name }).click();

export const alert = (page, text) => page.getByRole("alert").filter({ hasText: text }).first().waitFor();

/** A log as a European spreadsheet saves it: semicolons, decimal commas, and offsets in both channels. */
export function semicolonLog(samples, names = ["heater", "temperature"], seed = 1) {
  const { u, y } = record(lag, samples, 0.02, seed);
  const rows = u.map(([input], i) => [i / 2, 40 + input, 20 + y[i][0]].join(";").replaceAll(".", ","));
  return `\ufeff${["time (s)", ...names].join(";")}\r\n${rows.join("\r\n")}\r\n`;
}

/** Drops files, by name, on the page's header. */
export async function drop(page, files) {
  await page.getByRole("heading", { level: 2 }).waitFor();
  const dataTransfer = await page.evaluateHandle((entries) => {
    const transfer = new DataTransfer();
    for (const [name, text] of entries) transfer.items.add(new File([text], name));
    return transfer;
  }, Object.entries(files));
  await page.locator("header").dispatchEvent("drop", { dataTransfer });
}
