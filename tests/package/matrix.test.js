import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { readMatrix } from "geodpc";
import { assertRefused } from "../support/checks.js";

// biome-ignore format: a matrix
const matrix = [[1, -0.5, 0], [2000, 4, 0.25]];

describe("reads", () => {
  const forms = {
    "a MATLAB literal": "[1 -0.5 0; 2e3 4 .25]",
    "a MATLAB statement": ">> A = [1, -1/2, 0; ...\n  2000, ...\n 4, 1/4]; % plant",
    "a MATLAB literal on two lines": "[1 -0.5 0\r\n 2000 4 0.25\r\n]",
    "a transpose": "[1 2000; -0.5 4; 0 0.25]'",
    "MATLAB's display":
      "A =\n\n   1.0e+03 *\n\n    0.0010   -0.0005         0\n    2.0000    0.0040    0.00025\n",
    "MATLAB's blocks of columns":
      "ans =\n\n  Columns 1 through 2\n\n  1  -0.5\n  2000  4\n\n  Column 3\n\n  0\n  0.25",
    "MATLAB's display with a size": "A = 2×3\n\n 1 -0.5 0\n 2000 4 0.25",
    "MATLAB's display after its command": ">> A\n\nA =\n\n  1 -0.5 0\n  2000 4 0.25\n\n>> ",
    "MATLAB's display after an assignment":
      ">> A = sys.A\nA =\n  1.0e+03 *\n 0.001 -0.0005 0\n 2 0.004 0.00025",
    "MATLAB's disp": ">> disp(A)\n  1 -0.5 0\n  2000 4 0.25",
    "MATLAB's fractions": "A =\n\n  1  -1/2  0\n  2000  4  1/4",
    "an IPython session": "In [3]: A\nOut[3]: \narray([[1, -0.5, 0],\n [2000, 4, 0.25]])",
    "Julia's display": "julia> A\n2×3 Matrix{Float64}:\n 1.0 -0.5 0.0\n 2000.0 4.0 0.25",
    "numpy's print": "[[ 1.0e+00 -5.0e-01  0.0e+00]\n [ 2.0e+03  4.0e+00  2.5e-01]]",
    "numpy's print with wrapped rows": "[[ 1.   -0.5\n   0.  ]\n [2000.  4.\n   0.25]]",
    "numpy's repr": "array([[ 1.  , -0.5 ,  0.  ],\n       [2000.,  4.  ,  0.25]], dtype=float32)",
    "a numpy statement": "A = np.array([[1, 2000], [-0.5, 4], [0, 0.25],]).T  # plant",
    JSON: JSON.stringify(matrix),
    "cells from a spreadsheet": "1\t−0.5\t0\n2000\t4\t0.25\n",
  };
  for (const [form, text] of Object.entries(forms))
    test(form, () => assert.deepEqual(readMatrix(text), matrix));

  test("a number, a row and a column", () => {
    assert.deepEqual(
      ["3", "[1. 2.]", "[1; 2]"].map((text) => readMatrix(text)),
      [[[3]], [[1, 2]], [[1], [2]]],
    );
  });

  test("a polynomial as MATLAB shows it", () =>
    assert.deepEqual(readMatrix("num =\n\n     0     2\n"), [[0, 2]]));

  test("a long row that numpy has wrapped", () => {
    assert.deepEqual(readMatrix("array([1., 2.,\n       3., 4.])"), [[1, 2, 3, 4]]);
  });
});

describe("refuses", () => {
  const cases = {
    "ragged rows": ["[1 2; 3]", "invalid-shape", /A has 1 entries in row 2; expected 2/],
    "a symbol": ["[1 dt; 0 1]", "unreadable", /"dt" in row 1, column 2/],
    "a sum": ["[1 - 2]", "unreadable", /"-" in row 1/],
    "a missing entry": ["[1,,2]", "unreadable", /row 1, column 2/],
    "decimal commas": ["[0,5 1,5]", "unreadable", /decimal points/],
    "a division by zero": ["[1/0]", "unreadable", /finite/],
    NaN: ["[nan 1]", "unreadable", /finite/],
    "a complex number": ["[1+2i]", "unreadable", /"1\+2i"/],
    "numpy's abbreviation": ["[[1 2 ... 9]\n [1 2 ... 9]]", "unreadable", /in full/],
    "an open bracket": ["[[1, 2], [3, 4]", "unreadable", /outside its rows/],
    "three dimensions": ["[[[1]]]", "unreadable", /outside its rows/],
    nothing: ["[]", "unreadable", /empty/],
    "too much text": ["1 ".repeat(500_001), "too-large", /1,000,000/],
  };
  for (const [what, [text, code, message]] of Object.entries(cases)) {
    test(what, () => assertRefused(() => readMatrix(text, "A"), code, message));
  }
});
