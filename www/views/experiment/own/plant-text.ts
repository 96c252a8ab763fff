// A linear plant as the texts of its form, and back.
import { type Plant, type Rows, readMatrix, type TransferFunction } from "geodpc";
import { listText, readList, readNumber, readRows, rowsText } from "../panel/typed.js";

export type Form = "state-space" | "transfer-function";

export type PlantText = Record<
  | "A"
  | "B"
  | "C"
  | "D"
  | "numerator"
  | "denominator"
  | "inputs"
  | "sampleTime"
  | "delay"
  | "offset.u"
  | "offset.y",
  string
> & { form: Form; continuous: boolean };

const example: PlantText = {
  form: "transfer-function",
  continuous: true,
  A: "[0 1; -1 -0.4]",
  B: "[0; 1]",
  C: "[1 0]",
  D: "",
  numerator: "1",
  denominator: "1 0.4 1",
  inputs: "",
  sampleTime: "0.5",
  delay: "",
  "offset.u": "",
  "offset.y": "",
};

type Polynomials = TransferFunction["numerator"];

function linesOf(polynomials: Polynomials): string {
  return rowsText(
    typeof polynomials[0] === "number" ? [polynomials as number[]] : (polynomials as Rows[]).flat(),
  );
}

/** A plant that the form cannot hold gives an example in its place. */
export function plantText(plant: Plant | undefined): PlantText {
  if (!plant || "pendulum" in plant) return { ...example };
  const shared = {
    ...example,
    continuous: plant.continuous === true,
    sampleTime: listText(plant.sampleTime),
    delay: listText(plant.delay),
    "offset.u": listText(plant.offset?.u),
    "offset.y": listText(plant.offset?.y),
  };
  if ("A" in plant) {
    const [A = "", B = "", C = "", D = ""] = [plant.A, plant.B, plant.C, plant.D].map((matrix) =>
      rowsText(matrix ?? []),
    );
    return { ...shared, form: "state-space", A, B, C, D };
  }
  const { numerator, denominator } = plant;
  const inputs = typeof numerator[0] === "object" ? String(numerator[0].length) : "";
  return { ...shared, numerator: linesOf(numerator), denominator: linesOf(denominator), inputs };
}

function transferFunction(text: PlantText): Pick<TransferFunction, "numerator" | "denominator"> {
  const lines = (name: "numerator" | "denominator"): Rows =>
    text[name]
      .trim()
      .split(/\n+/)
      .map((line: string): number[] => readMatrix(line, name).flat());
  const [tops, bottoms] = [lines("numerator"), lines("denominator")];
  const inputs = readNumber(text.inputs, "inputs") ?? 1;
  if (!Number.isInteger(inputs) || inputs < 1 || tops.length % inputs !== 0) {
    throw new Error(
      `inputs is ${inputs}; expected a number that divides the numerator’s ${tops.length} lines`,
    );
  }
  if (bottoms.length !== 1 && bottoms.length !== tops.length) {
    throw new Error(
      `denominator has ${bottoms.length} lines; expected 1, or ${tops.length} as the numerator has`,
    );
  }
  if (tops.length === 1) return { numerator: tops.flat(), denominator: bottoms.flat() };
  const grid = (entries: Rows): Rows[] =>
    Array.from({ length: tops.length / inputs }, (_, i): Rows => entries.slice(i * inputs, (i + 1) * inputs));
  return {
    numerator: grid(tops),
    denominator: grid(tops.map((_, i): number[] => bottoms[i] ?? bottoms.flat())),
  };
}

/** A column typed as a flat list, as numpy prints one, is turned upright. */
function inputMatrix(text: string, states: number): Rows {
  const B = readMatrix(text, "B");
  return states > 1 && B.length === 1 && B[0]?.length === states ? B.flat().map((value) => [value]) : B;
}

function stateSpace(text: PlantText): { A: Rows; B: Rows; C: Rows; D?: Rows } {
  const A = readMatrix(text.A, "A");
  const D = text.D.trim() === "0" ? undefined : readRows(text.D, "D");
  return { A, B: inputMatrix(text.B, A.length), C: readMatrix(text.C, "C"), D };
}

/** Throws an error whose message starts with the name of the text at fault. */
export function readPlant(text: PlantText): Plant {
  const offset = { u: readList(text["offset.u"], "offset.u"), y: readList(text["offset.y"], "offset.y") };
  return {
    ...(text.form === "state-space" ? stateSpace(text) : transferFunction(text)),
    continuous: text.continuous || undefined,
    sampleTime: readNumber(text.sampleTime, "sampleTime"),
    delay: readNumber(text.delay, "delay"),
    offset: (offset.u ?? offset.y) === undefined ? undefined : offset,
  };
}
