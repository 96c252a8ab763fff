import type { Behavior, IdentifySettings } from "./behavior.js";
import type { ControllerOptions, Limits, Method, Plan, Reference } from "./control.js";
import type { Matrix, PerChannel, Progress, Recording, Rows, Vector, Weight } from "./data.js";

interface PlantSettings {
  /** The time between samples. Default 1. */
  sampleTime?: number;
  /** The model is in continuous time, and is sampled with a zero-order hold. */
  continuous?: boolean;
  /** The input delay, in the units of `sampleTime`. Whole samples for a discrete model. */
  delay?: number;
  /** The operating point that the model describes deviations from. */
  offset?: { u?: PerChannel; y?: PerChannel };
}

export interface StateSpace extends PlantSettings {
  A: Matrix;
  B: Matrix;
  C: Matrix;
  D?: Matrix;
}

/** Coefficients from the highest power of s or z down. With several channels, `[output][input]`. */
export interface TransferFunction extends PlantSettings {
  numerator: Vector | ArrayLike<Matrix>;
  denominator: Vector | ArrayLike<Matrix>;
}

/** θ″ = (9.81/length)·sin θ − damping·θ′ + u, with y = θ from upright. Its state is (θ, θ′). */
export interface Pendulum {
  pendulum: { length: number; damping: number };
  sampleTime: number;
}

export type Plant = StateSpace | TransferFunction | Pendulum;

/** How the simulated recording is made. */
export interface Excitation {
  /** Default 300. */
  samples?: number;
  /** Default `"gaussian"`. */
  excitation?: "gaussian" | "prbs" | "multisine";
  /** The excitation's standard deviation. Default 1. */
  amplitude?: PerChannel;
  /** A stabilising gain K: the recorded input is the excitation minus K·state. */
  feedback?: Matrix;
}

export interface Contender extends Omit<ControllerOptions, "method" | "reference"> {
  /** Default: the method. */
  name?: string;
  /** `"mpc"` knows the true model and has a Kalman filter: the yardstick. */
  method?: Method | "mpc";
  /** Complete the options with `tune` first. For `exact`, `deepc` and `ddmpc`. */
  tune?: boolean;
}

/** Record a plant, identify it, and run each controller on the same data and noise. Plain JSON. */
export interface Experiment {
  version: 1;
  /** A whole number from 0 to 2⁵³ − 1. A fresh one is drawn when it is left out. */
  seed?: number;
  title?: string;
  description?: string;
  /** Left out with `recordings` or `behavior`, the loops run on a model fitted to the data. */
  plant?: Plant;
  /** Your own data, in place of a simulated recording. */
  recordings?: readonly Recording[];
  /** A saved behavior, in place of `recordings` and `identify`. */
  behavior?: Behavior;
  /** Channel names, for charts and exported files. */
  names?: { u?: readonly string[]; y?: readonly string[] };
  /** The standard deviation of the measurement noise. Default 0, or the estimate for a fitted model. */
  noise?: PerChannel;
  /** The standard deviation of white noise added to the plant's inputs. Default 0. */
  processNoise?: PerChannel;
  data?: Excitation;
  identify?: IdentifySettings;
  /** The closed loop's length. Default 100. */
  steps?: number;
  /** The plant starts here, and rests for `past` samples to fill the window. Default zero. */
  initialState?: Vector;
  /**
   * One reference, or a schedule in order of `at`, starting at 0.
   * Default: a step of one standard deviation of the recorded output.
   */
  reference?: Reference | readonly (Reference & { at: number })[];
  /** Let the controllers see the schedule over their horizon. */
  preview?: boolean;
  /** Unmeasured loads added to the inputs from step `at` up to, not including, `until`. */
  loads?: readonly { at: number; until?: number; u: PerChannel }[];
  /** These score every run, and are each controller's default. */
  Q?: Weight;
  R?: Weight;
  /** Each controller's default. */
  limits?: Limits;
  /** Default: one `exact` controller. */
  controllers?: readonly Contender[];
}

export interface RunSettings {
  /** Keep each step's plan and plant state. */
  trace?: boolean;
  /** Measure `stepTime`, the one result that the seed does not fix. */
  timing?: boolean;
  onProgress?: Progress;
}

export interface Run {
  name: string;
  method: Method | "mpc";
  /** A loop that diverged stops there: its signals are shorter, and `cost` is the sum so far. */
  status: "completed" | "diverged";
  u: Rows;
  /** The plant's true output. */
  y: Rows;
  /** What the controller saw. */
  measured: Rows;
  /** The sum of ‖y − y_ref‖²_Q + ‖u − u_ref‖²_R. */
  cost: number;
  /** The root mean square of ‖y − y_ref‖. */
  error: number;
  /** The root mean square of ‖u − u_ref‖. */
  effort: number;
  /** Steps at which the plan could not meet a limit. */
  infeasibleSteps: number;
  /** The options in force, with defaults and tuned values filled in. */
  options: Omit<Contender, "name" | "tune">;
  /** Microseconds per step inside WebAssembly, with `timing`. */
  stepTime?: number;
  /** With `trace`: the plan behind each input, and the plant's state as that input is applied. */
  plans?: Plan[];
  states?: Rows;
}

export interface ExperimentResult {
  seed: number;
  runs: Run[];
  /** The reference at each step, with the steady input that the cost is measured from. */
  reference: Recording<Rows>;
  /** The measured samples before step 0. */
  lead: Recording<Rows>;
  /** The standard deviation of each output's measurement noise. */
  noise: number[];
  /** True when the plant was a model fitted to the data: such a run is no proof for the real plant. */
  fitted: boolean;
  /** The chordal distance from the estimate to the true subspace, for a given linear plant. */
  distance?: number;
  behavior: Behavior;
}
