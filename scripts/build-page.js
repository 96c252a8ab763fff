import { copyFileSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, transform } from "esbuild";
import { mathPlugin } from "./render-math.js";
import { root } from "./shell.js";

const wasmFile = join(root, "pkg/dist/geodpc.wasm");

/** Style sheets are imported as text, for shadow roots to adopt. */
const cssPlugin = {
  name: "css-as-text",
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.css$/ }, async ({ path }) => {
      const { code } = await transform(readFileSync(path, "utf8"), { loader: "css", minify: true });
      return { contents: code, loader: "text" };
    }),
};

/** Serves `texts[name]` to `import text from "geodpc:name"`. */
function inlinePlugin(texts) {
  return {
    name: "inline",
    setup(bundler) {
      bundler.onResolve({ filter: /^geodpc:/ }, ({ path }) => ({ path, namespace: "inline" }));
      bundler.onLoad({ filter: /./, namespace: "inline" }, ({ path }) => ({
        contents: texts[path.slice("geodpc:".length)],
        loader: "text",
      }));
    },
  };
}

function bundle(entry, options, texts = {}) {
  return build({
    absWorkingDir: root,
    entryPoints: [`www/entries/${entry}.ts`],
    bundle: true,
    minify: true,
    target: "es2022",
    plugins: [cssPlugin, mathPlugin, inlinePlugin(texts)],
    // The module's bytes are always handed to `init`, so no bundle needs its own address.
    // Notebooks have a global `define`, which the CSV library would register with instead of exporting.
    define: { "import.meta.url": "undefined", define: "undefined" },
    ...options,
  });
}

/** One classic script, which may also stand inside a script tag. */
async function classicScript(entry, texts) {
  const { outputFiles } = await bundle(entry, { format: "iife", write: false }, texts);
  return outputFiles[0].text.replaceAll("<!--", "\\x3c!--");
}

function page(head, body) {
  const template = readFileSync(join(root, "www/index.html"), "utf8");
  return template.replace("<!-- head -->", () => head).replace("<!-- body -->", () => body);
}

/** The scripts that the first view needs, so that the browser can fetch them all at once. */
function firstScripts({ outputs }) {
  const first = ["www/entries/page.ts", "www/views/experiment/view.ts"];
  const paths = Object.entries(outputs)
    .filter(([, { entryPoint }]) => first.includes(entryPoint))
    .flatMap(([path, { imports }]) => [
      path,
      ...imports.filter(({ kind }) => kind === "import-statement").map((one) => one.path),
    ]);
  return [...new Set(paths)].map((path) => path.split("/").at(-1));
}

/** Builds the static page, its offline file and the embed script. Needs pkg/dist/geodpc.wasm. */
export async function buildPage(dist = join(root, "pkg/dist")) {
  // Built beside the old page and then swapped in, so that a running server never has half of one.
  const folder = join(dist, `www-${process.pid}`);
  mkdirSync(folder, { recursive: true });
  try {
    const write = (name, text) => writeFileSync(join(folder, name), text);
    const worker = await classicScript("worker");
    const texts = { worker, wasm: readFileSync(wasmFile, "base64") };
    const [{ metafile }, embed, offline] = await Promise.all([
      bundle("page", { format: "esm", splitting: true, outdir: folder, metafile: true }),
      classicScript("embed", texts),
      classicScript("offline", texts),
    ]);
    const head = [
      '<link rel="preload" href="geodpc.wasm" as="fetch" crossorigin>',
      ...firstScripts(metafile).map((name) => `<link rel="modulepreload" href="${name}">`),
      '<script type="module" src="page.js"></script>',
      // Without its styles the page would flash by unstyled.
      "<style>body:not(:has(geodpc-demo)) > :not(main) { visibility: hidden }</style>",
    ];
    write("index.html", page(head.join("\n    "), ""));
    write("geodpc-offline.html", page("", `<script>${offline}</script>`));
    write("worker.js", worker);
    write("geodpc.embed.js", embed);
    copyFileSync(wasmFile, join(folder, "geodpc.wasm"));
    writeFileSync(join(dist, "geodpc.embed.js"), embed);
    rmSync(join(dist, "www"), { recursive: true, force: true });
    renameSync(folder, join(dist, "www"));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
