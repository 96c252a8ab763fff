/** Markup of our own, with its mathematics rendered by scripts/render-math.js. */
declare module "*.math.html" {
  const markup: string;
  export default markup;
}
