/** Light, then dark. Every color below the surfaces has the contrast to serve as text. */
const palette = {
  background: ["#ffffff", "#12161c"],
  surface: ["#f5f6f8", "#1b212a"],
  grid: ["#eaedf1", "#252d38"],
  border: ["#d3d8e0", "#384352"],
  text: ["#1a2029", "#e8ecf2"],
  muted: ["#5a6473", "#a2adbc"],
  accent: ["#1d5bd0", "#82aeff"],
  good: ["#17753c", "#62d38d"],
  warning: ["#8a5a00", "#f0bd57"],
  danger: ["#b9222b", "#ff9090"],

  // Controllers and solvers, by method name.
  exact: ["#1d5bd0", "#82aeff"],
  gradient: ["#8636d6", "#caa0ff"],
  "gradient-dense": ["#5b3f8f", "#b3a6d9"],
  nominal: ["#bf4a08", "#ffa066"],
  ddmpc: ["#0b7a5e", "#4fd3a8"],
  deepc: ["#bd2578", "#ff8fc7"],
  spc: ["#7d6a00", "#dcc655"],
  tpc: ["#3f7310", "#a3d66b"],
  "gamma-ddpc": ["#8c4a3c", "#e0aa9c"],
  pid: ["#b3261e", "#ff9d94"],
  mpc: ["#4b586b", "#b9c4d4"],
  tsrgda: ["#0a7490", "#5ccbe8"],

  // Symbols: the estimate Ŷ, the ball ρ, the worst subspace, the true one, b, x, and the past window γ.
  estimate: ["#1d5bd0", "#82aeff"],
  ball: ["#0a7490", "#5ccbe8"],
  worst: ["#c2262e", "#ff8f8f"],
  truth: ["#0b7a5e", "#4fd3a8"],
  target: ["#1a2029", "#e8ecf2"],
  decision: ["#8636d6", "#caa0ff"],
  past: ["#8a5a00", "#f0bd57"],
  reference: ["#1a2029", "#e8ecf2"],
  noise: ["#66707f", "#a2adbc"],
  limit: ["#c2262e", "#ff8f8f"],
} as const satisfies Record<string, readonly [string, string]>;

/** Each is also a CSS variable, such as `var(--exact)`. */
export type Color = keyof typeof palette;

/** Gives a color's value in one theme, for a canvas or an exported file. */
export type Paint = (color: Color) => string;

/** For what stays on the page, where CSS picks the theme. */
export const cssPaint: Paint = (color: Color): string => `var(--${color})`;

export function paintFor(dark: boolean): Paint {
  return (color: Color): string => palette[color][dark ? 1 : 0];
}

export const paletteCss = `:host,:root{${Object.entries(palette)
  .map(([name, [light, dark]]): string => `--${name}:light-dark(${light},${dark})`)
  .join(";")}}`;
