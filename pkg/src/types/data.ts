/** A list of numbers: an array or a typed array. */
export type Vector = ArrayLike<number>;

/** A matrix as an array of rows. */
export type Matrix = ArrayLike<Vector>;

/** One row per time step, oldest first. A flat list is one channel. */
export type Signal = Matrix | Vector;

/** One sample of the outputs. `null` is an output that was not measured, or all of them. */
export type Reading = number | ArrayLike<number | null> | null;

/** One value per channel. A single number stands for every channel. */
export type PerChannel = number | Vector;

/** A positive definite weight: a multiple of the identity, a diagonal, or a whole matrix. */
export type Weight = number | Vector | Matrix;

/** Matrices and signals always come back as arrays of rows. */
export type Rows = number[][];

/** Inputs and outputs sampled together, with no gap. */
export interface Recording<T extends Signal = Signal> {
  u: T;
  y: T;
}

/** Called now and then during a long computation with the share done, from 0 to 1. */
export type Progress = (fraction: number) => void;
