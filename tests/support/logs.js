import { seeded } from "./random.js";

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

/** A heater with a gain of 0.6, two samples of dead time and a pole at 0.9, in a room whose temperature `d` moves. */
export function heaterLog({ draught = 2 } = {}) {
  const random = seeded(7);
  const log = { u: [], y: [], d: [] };
  let [temp, power, room] = [44, 40, 20];
  for (let k = 0; k < 300; k++) {
    temp += 0.1 * ((log.d[k - 1]?.[0] ?? 20) + 0.6 * (log.u[k - 3]?.[0] ?? 40) - temp);
    if (k % 7 === 6) power = 10 + random.below(81);
    if (k % 11 === 10) room = 20 + draught * random.normal();
    log.u.push([power]);
    log.d.push([room]);
    log.y.push([temp + 0.05 * random.normal()]);
  }
  return log;
}
