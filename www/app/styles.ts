import chart from "../chart/chart.css";
import base from "../ui/base.css";
import controls from "../ui/controls.css";
import { paletteCss } from "../ui/palette.js";

/** What every view, and the page around them, can count on. */
export const sharedCss = paletteCss + base + controls + chart;
