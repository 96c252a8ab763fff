/** Eight samples, and the means to write them as logs. */
export const u = [1, 2, 3, 2, 5, 1, 4, 2];
export const y = [20.5, 21, 22.25, 21.5, 23, 24.5, 22, 23.5];
export const named = { inputs: "u", outputs: "y" };

/** One line for each sample. */
export const lines = (write) => u.map((_, k) => write(k, u[k], y[k])).join("\n");

export const samples = (start = 0, end = u.length) => ({
  u: u.slice(start, end).map((value) => [value]),
  y: y.slice(start, end).map((value) => [value]),
});

export const two = (count) => String(count).padStart(2, "0");
