import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "../../scripts/shell.js";
import { scratch } from "../support/cli.js";
import { dist } from "./support.js";

/** The first example under a heading of the embedding manual, so that the tests run what it prints. */
export function example(heading) {
  const manual = readFileSync(join(root, "docs/embedding.md"), "utf8").replaceAll("\r\n", "\n");
  return /^```\w+\n(.*?)^```$/ms.exec(manual.slice(manual.indexOf(`# ${heading}\n`)))[1];
}

/** A folder with the embed script and these files. Gives the folder, and the address of a file in it. */
export function site(test, files) {
  const folder = scratch(test);
  copyFileSync(join(dist, "geodpc.embed.js"), join(folder, "geodpc.embed.js"));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return { folder, address: (name = "index.html") => pathToFileURL(join(folder, name)).href };
}
