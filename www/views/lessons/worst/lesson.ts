import type { Finding } from "../../geometry/examine.js";
import { createPictures } from "../../geometry/pictures.js";
import type { Point } from "../../geometry/vectors.js";
import type { Lesson } from "../lesson.js";
import { model, type Name } from "./model.js";
import text from "./text.math.html";

export const lesson: Lesson<Name, Finding> = {
  name: "The worst case",
  title: "Planning for the worst subspace",
  model,
  seeded: false,
  text,
  figures(tools) {
    const pictures = createPictures(tools, {
      x: ([past, future]: Point): void => tools.change({ past, future }),
    });
    const show = (finding: Finding): void => pictures.show(finding);
    return [{ element: pictures.element, knobs: ["rho", "past", "future"], show }];
  },
};
