// Twelve kinds of process, in samples and in units where an input of 1 moves the output by about 1.

const product = (a, b) =>
  Array.from({ length: a.length + b.length - 1 }, (_, k) =>
    a.reduce((sum, value, i) => sum + value * (b[k - i] ?? 0), 0),
  );

/** The polynomial ∏(τs + 1), highest power first. */
const lags = (...times) => times.map((time) => [time, 1]).reduce(product, [1]);

/** The transfer function from one channel of the plant's inputs to one output. */
const path = (numerator, denominator, delay = 0, from = 0, to = 0) => ({
  numerator,
  denominator,
  delay,
  from,
  to,
});

/**
 * Each kind draws `{ paths, settling }`, where `settling` is the length of one phase of the task.
 */
export const KINDS = {
  lag({ between, whole }) {
    const time = between(25, 50);
    return { paths: [path([1], lags(time), whole(2, 6))], settling: 2 * time };
  },
  "dead time"({ between, whole }) {
    const [time, delay] = [between(6, 12), whole(22, 36)];
    return { paths: [path([1], lags(time), delay)], settling: 4 * (time + delay) };
  },
  "two lags and a delay"({ between, whole }) {
    const [first, second, delay] = [between(14, 22), between(10, 18), whole(5, 11)];
    return { paths: [path([1], lags(first, second), delay)], settling: 2.5 * (first + second + delay) };
  },
  "many lags"({ between, whole }) {
    const [time, count] = [between(3, 5), whole(4, 6)];
    return { paths: [path([1], lags(...Array(count).fill(time)))], settling: 5 * time * count };
  },
  integrator({ between, whole }) {
    const [time, delay] = [between(2, 6), whole(4, 9)];
    return { paths: [path([1 / between(25, 45)], [time, 1, 0], delay)], settling: 10 * (time + delay) };
  },
  "inverse response"({ between }) {
    const time = between(6, 9);
    return { paths: [path([-between(0.7, 1.7) * time, 1], lags(time, time, time))], settling: 16 * time };
  },
  resonance({ between, whole }) {
    const [frequency, damping] = [between(0.15, 0.32), between(0.06, 0.14)];
    const denominator = product([frequency ** -2, (2 * damping) / frequency, 1], lags(between(1, 2.5)));
    return { paths: [path([1], denominator, whole(1, 3))], settling: 25 / frequency };
  },
  unstable({ between, whole }) {
    const denominator = product([between(28, 50), -1], lags(between(1, 2)));
    return { paths: [path([1], denominator, whole(2, 4))], settling: 100 };
  },
  "fast sampling"({ between, whole }) {
    const time = between(120, 180);
    return {
      paths: [path([1], lags(time, between(12, 24)), whole(4, 12))],
      settling: 2.5 * time,
      quantum: 0.03,
    };
  },
  /** Wood and Berry's distillation column, with each gain and lag moved a little. */
  column({ between }) {
    const entry = (gain, time, ...rest) =>
      path([(gain / 7) * between(0.9, 1.1)], lags(time * between(0.8, 1.2)), ...rest);
    const paths = [
      entry(12.8, 16.7, 1, 0, 0),
      entry(-18.9, 21, 3, 1, 0),
      entry(6.6, 10.9, 7, 0, 1),
      entry(-19.4, 14.4, 3, 1, 1),
    ];
    return { paths, settling: 100 };
  },
  /** Johansson's four tanks, with the valves set so that each pump mostly feeds the far tank. */
  "four tanks"({ between }) {
    const [first, second] = [between(5.5, 7.5), between(7.5, 10)];
    const paths = [
      path([0.75], lags(first)),
      path([1.25], lags(first, between(3.5, 4.5)), 0, 1, 0),
      path([1.25], lags(second, between(4.8, 6.2)), 0, 0, 1),
      path([0.8], lags(second), 0, 1, 1),
    ];
    return { paths, settling: 130 };
  },
  "measured disturbance"({ between, whole }) {
    const [time, delay] = [between(14, 25), whole(8, 12)];
    const disturbance = path([between(0.8, 1.2)], lags(time * between(0.8, 1.1)), delay + whole(1, 4), 1);
    return {
      paths: [path([1], lags(time), delay), disturbance],
      settling: 3.3 * (time + delay),
      disturbances: 1,
    };
  },
};

const table = (rows, columns, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));
const times = (a, b) => table(a.length, b.length, (i, j) => a[i].reduce((sum, v, k) => sum + v * b[k][j], 0));

/** The matrix exponential by its series, which is enough for rates of about 1 a sample. */
function exponential(matrix) {
  const TERMS = 30;
  let sum = table(matrix.length, matrix.length, (i, j) => Number(i === j));
  for (let k = TERMS; k > 0; k--) {
    sum = times(matrix, sum).map((row, i) => row.map((value, j) => value / k + Number(i === j)));
  }
  return sum;
}

/** The paths side by side in companion form, sampled with the input held: `{ A, B, C, delays }`. */
export function sample(paths) {
  const order = paths.reduce((sum, { denominator }) => sum + denominator.length - 1, 0);
  const joint = table(order + paths.length, order + paths.length, () => 0);
  const C = table(1 + Math.max(...paths.map(({ to }) => to)), order, () => 0);
  let first = 0;
  paths.forEach(({ numerator, denominator, to }, column) => {
    const last = first + denominator.length - 2;
    for (let i = first; i <= last; i++) {
      if (i < last) joint[i][i + 1] = 1;
      joint[last][i] -= denominator.at(first - i - 1) / denominator[0];
      C[to][i] = numerator.at(first - i - 1) ?? 0;
    }
    joint[last][order + column] = 1 / denominator[0];
    first = last + 1;
  });
  const rows = exponential(joint).slice(0, order);
  return {
    A: rows.map((row) => row.slice(0, order)),
    B: rows.map((row) => row.slice(order)),
    C,
    delays: paths.map(({ from, delay }) => ({ from, samples: delay })),
  };
}
