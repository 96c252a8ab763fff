// The process benchmark's closed loop. docs/figures.md gives its rules.

/** No plant stays as it was logged, so a case's cost is the mean over these factors on its inputs. */
export const GAINS = [0.75, 1, 1.35];

/** An input may pass its limit by this share of its range, which rounding alone can cause. */
const LIMIT_SLACK = 1e-9;

/** A case's plant, at rest. `output` gives the true output, and `advance` takes one step. */
export function simulator({ A, B, C, delays, rest }, gain = 1) {
  const inputs = rest.u.length;
  const depth = 1 + Math.max(...delays.map(({ samples }) => samples));
  const history = Array.from({ length: inputs + (rest.d?.length ?? 0) }, () => new Float64Array(depth));
  const fed = new Float64Array(delays.length);
  let [x, next, now] = [new Float64Array(A.length), new Float64Array(A.length), 0];
  return {
    output: () => C.map((row, i) => dot(row, x) + rest.y[i]),
    advance(u, load, d) {
      now = (now + 1) % depth;
      for (let j = 0; j < history.length; j++) {
        history[j][now] =
          j < inputs ? gain * (u[j] - rest.u[j]) + load[j] : d[j - inputs] - rest.d[j - inputs];
      }
      for (let j = 0; j < fed.length; j++) {
        fed[j] = history[delays[j].from][(now + depth - delays[j].samples) % depth];
      }
      for (let i = 0; i < x.length; i++) next[i] = dot(A[i], x) + dot(B[i], fed);
      [x, next] = [next, x];
    },
  };
}

function dot(row, vector) {
  let sum = 0;
  for (let i = 0; i < row.length; i++) sum += row[i] * vector[i];
  return sum;
}

/** What the sensors read of the true output `y`. */
export function measure(y, noise, quantum) {
  return y.map((value, i) => {
    const step = Array.isArray(quantum) ? quantum[i] : quantum;
    return step ? step * Math.round((value + noise[i]) / step) : value + noise[i];
  });
}

/**
 * One loop's cost under an object with `setReference`, `reset` and `step`; infinite if an input breaks its limits.
 * `past` samples of rest go to `reset`, and `onStep` sees each step's `{ u, y, reference }`.
 */
export function runLoop({ plant, task, options }, controller, { gain = 1, past = 1, onStep } = {}) {
  const { rest, quantum } = plant;
  const { min, max } = options.limits.u;
  const noise = (t) => task.noise.at(t % task.noise.length);
  const phaseAt = (t) => task.phases.findLast(({ at }) => at <= t);
  const before = (row) => Array.from({ length: past }, (_, i) => row(i - past));
  const process = simulator(plant, gain);

  controller.setReference({ y: phaseAt(0).y });
  let u = controller.reset(
    before(() => rest.u),
    before((t) => measure(rest.y, noise(t), quantum)),
    rest.d && before(() => rest.d),
  );
  let [cost, last, phase] = [0, rest.u, phaseAt(0)];
  for (let t = 0; t < task.steps; t++) {
    const y = process.output();
    for (let i = 0; i < y.length; i++) cost += options.Q[i] * (y[i] - phase.y[i]) ** 2;
    for (let j = 0; j < u.length; j++) {
      const slack = LIMIT_SLACK * (max[j] - min[j]);
      if (!(u[j] >= min[j] - slack && u[j] <= max[j] + slack)) return Infinity;
      cost += options.moveWeight[j] * (u[j] - last[j]) ** 2;
    }
    onStep?.({ u, y, reference: phase.y });
    const { load, d } = phase;
    process.advance(u, load, d);
    phase = phaseAt(t + 1);
    controller.setReference({ y: phase.y });
    last = u;
    u = controller.step(u, measure(y, noise(t), quantum), d);
  }
  return cost;
}

/** A case's cost: the mean over the gains, each with a new controller from `create`. */
export function caseCost(benchmarkCase, create, past = 1) {
  const costs = GAINS.map((gain) => runLoop(benchmarkCase, create(), { gain, past }));
  return costs.reduce((sum, cost) => sum + cost) / GAINS.length;
}
