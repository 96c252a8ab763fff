import { GAINS } from "../process/loop.js";

const list = (name, values, type = "double") =>
  `static const ${type} ${name}[] = {${values.flat().join(", ") || 0}};`;

/** The process benchmark's loop in C, around an export named "plant". It prints the case's cost. */
export function closedLoopProgram({ plant, task, options }) {
  const { A, B, C, delays, rest, quantum = 0 } = plant;
  const phases = Array.from({ length: task.steps + 1 }, (_, t) => task.phases.findLast(({ at }) => at <= t));
  const lists = {
    A,
    B,
    C,
    Q: options.Q,
    S: options.moveWeight,
    gains: GAINS,
    noise: task.noise,
    quantum: rest.y.map((_, i) => quantum[i] ?? quantum),
    rest: [...rest.u, ...(rest.d ?? []), ...rest.y],
    phases: phases.map(({ load, d = [], y }) => [...load, ...d, ...y]),
  };
  return `#include "plant.h"
#include <math.h>
#include <stdio.h>
enum { M = PLANT_INPUTS, V = M + PLANT_DISTURBANCES, P = PLANT_OUTPUTS, N = ${A.length}, J = ${delays.length} };
enum { STEPS = ${task.steps}, NOISES = ${task.noise.length}, GAINS = ${GAINS.length} };
${Object.entries(lists)
  .map(([name, values]) => list(name, values))
  .join("\n")}
${list(
  "from",
  delays.map(({ from }) => from),
  "int",
)}
${list(
  "delay",
  delays.map(({ samples }) => samples),
  "int",
)}
static double measure(double y, int t, int i) {
    y += noise[(t + NOISES) % NOISES * P + i];
    return quantum[i] ? quantum[i] * round(y / quantum[i]) : y;
}
static double run(double gain) {
    static double fed[STEPS][V];
    double cost = 0, x[N] = {0}, next[N], last[M];
    plant_state state;
    plant_real u[V + 1], y[P], reference[P];
    for (int j = 0; j < V; j++) u[j] = rest[j];
    for (int j = 0; j < M; j++) last[j] = rest[j];
    for (int i = 0; i < P; i++) y[i] = measure(rest[V + i], -1, i);
    plant_reset(&state, u, y, u + M, u);
    for (int t = 0; t < STEPS; t++) {
        const double *phase = phases + t * (V + P);
        for (int i = 0; i < P; i++) {
            double output = rest[V + i];
            for (int k = 0; k < N; k++) output += C[i * N + k] * x[k];
            cost += Q[i] * pow(output - phase[V + i], 2), y[i] = measure(output, t, i);
        }
        for (int j = 0; j < V; j++) {
            if (j < M) cost += S[j] * pow(u[j] - last[j], 2), last[j] = u[j];
            else u[j] = phase[j];
            fed[t][j] = j < M ? gain * (u[j] - rest[j]) + phase[j] : u[j] - rest[j];
        }
        for (int i = 0; i < N; i++) {
            next[i] = 0;
            for (int k = 0; k < N; k++) next[i] += A[i * N + k] * x[k];
            for (int j = 0; j < J; j++) next[i] += t >= delay[j] ? B[i * J + j] * fed[t - delay[j]][from[j]] : 0;
        }
        for (int i = 0; i < N; i++) x[i] = next[i];
        for (int i = 0; i < P; i++) reference[i] = phases[(t + 1) * (V + P) + V + i];
        plant_set_reference(&state, reference);
        plant_step(&state, u, y, u + M, u);
    }
    return cost;
}
int main(void) {
    double cost = 0;
    for (int i = 0; i < GAINS; i++) cost += run(gains[i]) / GAINS;
    printf("%.17g\\n", cost);
}
`;
}
