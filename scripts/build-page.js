import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build, transform } from "esbuild";
import { starterOf } from "./build-starter.js";
import { mathPlugin } from "./render-math.js";
import { root } from "./shell.js";
import { packagePlugin } from "./split-package.js";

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
    plugins: [packagePlugin, cssPlugin, mathPlugin, inlinePlugin(texts)],
    // The module's bytes are always handed to `init`, so no bundle needs its own address.
    // Notebooks have a global `define`, which the CSV library would register with instead of exporting.
    define: { "import.meta.url": "undefined", define: "undefined" },
    ...options,
  });
}

/** One classic script, which may also stand inside a script tag. */
async function classicScript(entry, texts) {
  const { outputFiles } = await bundle(entry, { format: "iife", write: false }, texts);
  // A host page may be in any encoding, and esbuild leaves regular expressions unescaped.
  const escaped = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return outputFiles[0].text.replaceAll("<!--", "\\x3c!--").replace(/[\u0080-\uffff]/g, escaped);
}

/** Modules in `folder`, each named after its content, so that no cache can mix two versions. Gives esbuild's outputs. */
async function modules(entry, folder, texts) {
  const options = { format: "esm", splitting: true, entryNames: "[name]-[hash]", metafile: true };
  const { metafile } = await bundle(entry, { ...options, outdir: folder }, texts);
  return metafile.outputs;
}

function page(head, body) {
  const template = readFileSync(join(root, "www/index.html"), "utf8");
  return template.replace("<!-- head -->", () => head).replace("<!-- body -->", () => body);
}

/** The names of the script made from a source, and then of those that it needs at once. */
function scriptsOf(outputs, source) {
  const [path, { imports }] = Object.entries(outputs).find(([, { entryPoint }]) => entryPoint === source);
  const needed = imports.filter(({ kind }) => kind === "import-statement").map((one) => one.path);
  return [path, ...needed].map((one) => basename(one));
}

/** Builds the static page, its offline file and the embed script. Needs pkg/dist/geodpc.wasm. */
export async function buildPage(dist = join(root, "pkg/dist")) {
  // Built beside the old page and then swapped in, so that a running server never has half of one.
  const folder = join(dist, `www-${process.pid}`);
  mkdirSync(folder, { recursive: true });
  try {
    const write = (name, text) => writeFileSync(join(folder, name), text);
    const wasm = readFileSync(wasmFile);
    const starter = await starterOf(wasm);
    const hashOf = (bytes) => createHash("sha256").update(bytes).digest("hex").slice(0, 8);
    const [wasmName, starterName] = [`geodpc-${hashOf(wasm)}.wasm`, `geodpc-starter-${hashOf(starter)}.wasm`];
    const [workerName] = scriptsOf(await modules("worker", folder), "www/entries/worker.ts");
    const texts = { worker: await classicScript("worker"), wasm: wasm.toString("base64") };
    const [outputs, embed, offline] = await Promise.all([
      modules("page", folder, {
        "wasm-name": wasmName,
        "starter-name": starterName,
        "worker-name": workerName,
      }),
      classicScript("embed", texts),
      classicScript("offline", texts),
    ]);
    const [script, ...needed] = scriptsOf(outputs, "www/entries/page.ts");
    const first = new Set([...needed, ...scriptsOf(outputs, "www/views/experiment/view.ts")]);
    const head = [
      `<link rel="preload" href="${starterName}" as="fetch" crossorigin>`,
      ...[...first].map((name) => `<link rel="modulepreload" href="${name}">`),
      `<script type="module" src="${script}"></script>`,
      // Without its styles the page would flash by unstyled.
      "<style>body:not(:has(geodpc-demo)) > :not(main) { visibility: hidden }</style>",
    ];
    write("index.html", page(head.join("\n    "), ""));
    write("geodpc-offline.html", page("", `<script>${offline}</script>`));
    write("geodpc.embed.js", embed);
    write(wasmName, wasm);
    write(starterName, starter);
    writeFileSync(join(dist, "geodpc.embed.js"), embed);
    rmSync(join(dist, "www"), { recursive: true, force: true });
    renameSync(folder, join(dist, "www"));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
