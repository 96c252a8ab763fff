import { build } from "esbuild";
import { root } from "./shell.js";

/** Imports one of the page's modules that needs no DOM, such as "views/paper/cases", into Node. */
export async function importPage(path) {
  // The built package is left outside the bundle, so that the caller's `init` serves both.
  const built = import.meta.resolve("geodpc");
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: [`www/${path}.ts`],
    bundle: true,
    format: "esm",
    write: false,
    alias: { geodpc: built },
    external: [built],
  });
  const source = `${outputFiles[0].text}\n//# sourceURL=www/${path}.ts`;
  return import(`data:text/javascript,${encodeURIComponent(source)}`);
}
