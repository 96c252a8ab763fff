// An esbuild plugin: importing "text.math.html" gives its markup, with $…$ and $$…$$ turned into MathML.
import { readFile } from "node:fs/promises";
import temml from "temml";

// A symbol carries the class that colors it in the figures too.
const macros = {
  "\\b": "\\class{target}{b}",
  "\\x": "\\class{decision}{x}",
  "\\Yhat": "\\class{estimate}{\\text{Ŷ}}",
  "\\Ytrue": "\\class{truth}{Y}",
  "\\Yworst": "\\class{worst}{Y^{*}}",
  "\\Pworst": "\\class{worst}{P^{*}x}",
  "\\radius": "\\class{ball}{\\rho}",
  "\\weight": "\\class{past}{\\gamma}",
};

function formula(tex, displayMode) {
  const source = tex.replaceAll("&lt;", "<").replaceAll("&gt;", ">");
  const mathml = temml.renderToString(source, {
    displayMode,
    macros: { ...macros },
    trust: true,
    throwOnError: true,
  });
  // Browsers slant a lone letter by swapping in a glyph that only mathematics fonts have. Use plain italics.
  return mathml.replace(
    /<(?:mi|mtext)( class="[^"]*")?>(\p{L})<\/(?:mi|mtext)>/gu,
    '<mi$1 mathvariant="normal" data-italic>$2</mi>',
  );
}

function renderMath(html) {
  return html.replace(/\$\$([^$]+)\$\$|\$([^$]+)\$/g, (_, display, inline) =>
    formula(display ?? inline, display !== undefined),
  );
}

export const mathPlugin = {
  name: "render-math",
  setup(build) {
    build.onLoad({ filter: /\.math\.html$/ }, async ({ path }) => ({
      contents: renderMath(await readFile(path, "utf8")).replace(/\s+/g, " "),
      loader: "text",
    }));
  },
};
