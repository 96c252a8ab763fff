// An esbuild plugin. esbuild puts all that the package's entry reaches into one chunk, so the first view would
// fetch the log reader too. Here each file of the page imports from the sources of just the names that it uses.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./shell.js";

const sources = join(root, "pkg/src");

/** The file that declares each value that the package exports, and `init`. */
function exportedValues() {
  const lists = readFileSync(join(sources, "api.ts"), "utf8").matchAll(/^export \{([^}]*)\} from "(.*)"/gm);
  const values = [...lists].flatMap(([, names, file]) => valuesIn(names).map((name) => [name, file]));
  return new Map([...values, ["init", "./index.js"]]);
}

function valuesIn(list) {
  const names = list.split(",").map((name) => name.trim());
  return names.filter((name) => name && !name.startsWith("type ")).map((name) => name.split(" as ")[0]);
}

export const packagePlugin = {
  name: "split-package",
  setup(bundler) {
    const files = exportedValues();
    bundler.onResolve({ filter: /^geodpc$/ }, ({ importer }) => {
      const list = /^import \{([^}]*)\} from "geodpc"/m.exec(readFileSync(importer, "utf8"));
      return list
        ? { path: valuesIn(list[1]).join(), namespace: "values" }
        : { path: join(sources, "index.ts") };
    });
    // Without its exports, the entry is `init` alone.
    bundler.onResolve({ filter: /^\.\/index\.js$/, namespace: "values" }, () => ({
      path: "init",
      namespace: "entry",
    }));
    bundler.onLoad({ filter: /./, namespace: "entry" }, () => ({
      contents: readFileSync(join(sources, "index.ts"), "utf8").replace(/^export \*.*$/m, ""),
      loader: "ts",
      resolveDir: sources,
    }));
    bundler.onLoad({ filter: /./, namespace: "values" }, ({ path }) => {
      const line = (name) => `export { ${name} } from "${files.get(name)}";`;
      return { contents: path.split(",").map(line).join("\n"), resolveDir: sources };
    });
  },
};
