/** A style sheet, minified, as text. */
declare module "*.css" {
  const text: string;
  export default text;
}

/** The bundled worker, as text. */
declare module "geodpc:worker" {
  const text: string;
  export default text;
}

/** The WebAssembly module, in base64. */
declare module "geodpc:wasm" {
  const text: string;
  export default text;
}

/** The names of the page's files, which hold a hash of their content. */
declare module "geodpc:worker-name" {
  const name: string;
  export default name;
}

declare module "geodpc:wasm-name" {
  const name: string;
  export default name;
}

declare module "geodpc:starter-name" {
  const name: string;
  export default name;
}
