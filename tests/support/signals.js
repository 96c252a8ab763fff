// Logs of simple plants, made by difference equations that share nothing with the crate.

export const series = (length, at) => Array.from({ length }, (_, t) => at(t));

/** ±1, drawn afresh every `hold` samples. */
export function binary(length, hold, random) {
  let level;
  return series(length, (t) => {
    if (t % hold === 0) level = random.pick([-1, 1]);
    return level;
  });
}

/** B(q⁻¹)/A(q⁻¹) from rest, with A monic. */
export function filtered(b, a, signal) {
  const out = [];
  const past = (terms, values, t) => terms.reduce((sum, term, k) => sum + term * (values[t - k] ?? 0), 0);
  for (let t = 0; t < signal.length; t++) out.push(past(b, signal, t) - past(a, out, t));
  return out;
}

/** gain/(τs + 1) with a dead time, sampled once per unit of time. */
export function lagged(signal, tau, { gain = 1, delay = 0 } = {}) {
  const pole = Math.exp(-1 / tau);
  return filtered([...Array(delay + 1).fill(0), gain * (1 - pole)], [1, -pole], signal);
}

export const noisy = (signal, spread, random, offset = 0) =>
  signal.map((value) => offset + value + spread * random.normal());

export const summed = (...signals) => signals[0].map((_, t) => signals.reduce((sum, s) => sum + s[t], 0));

/** The TCLab board's model, with its sensors' noise and steps. Its gains are `boardGains`. */
export function board(heaters, random) {
  let [heat, sensed] = [
    [21, 21],
    [21, 21],
  ];
  return heaters.map((power) => {
    const reading = sensed.map((value) => 0.3223 * Math.floor((value + 0.043 * random.normal()) / 0.3223));
    for (let part = 0; part < 5; part++) {
      const rise = (i) =>
        ([200, 100][i] * power[i]) / 5720 + (21 - heat[i]) / 20 + (heat[1 - i] - heat[i]) / 100;
      sensed = sensed.map((value, i) => value + (heat[i] - value) / 140 / 5);
      heat = heat.map((value, i) => value + rise(i) / 5);
    }
    return reading;
  });
}

export const boardGains = [0.5994, 0.04995, 0.0999, 0.2997];
