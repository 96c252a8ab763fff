/* Replays a loop that the geodpc package ran, and checks that this target computes the same inputs.
 *
 *     cc geodpc.c geodpc_replay.c -lm -o replay && ./replay
 *
 * On a target without printf, define GEODPC_NO_MAIN and call geodpc_replay yourself. */
#include "geodpc.h"

#define REAL(x) ((geodpc_real)(x))

/* @constants */

enum { M = GEODPC_INPUTS, D = GEODPC_DISTURBANCES, P = GEODPC_OUTPUTS };

geodpc_real geodpc_replay(void);

/* The largest difference from the package's inputs, as a share of their range. It passes up to TOLERANCE. */
geodpc_real geodpc_replay(void) {
    geodpc_state state;
    geodpc_real worst = 0, next[M];
    for (int step = 0; step < STEPS; step++) {
        /* A row holds u, d, y and the input that followed. */
        const geodpc_real *u = samples + step * (2 * M + D + P), *d = u + M, *y = d + D, *expected = y + P;
        if (step == NEW_REFERENCE_AT) geodpc_set_reference(&state, new_reference);
        if (step == 0) geodpc_reset(&state, u, y, d, next);
        else geodpc_step(&state, u, step == MISSING_AT ? 0 : y, d, next);
        for (int i = 0; i < M; i++) {
            geodpc_real miss = (next[i] > expected[i] ? next[i] - expected[i] : expected[i] - next[i]) / ranges[i];
            if (!(miss <= worst)) worst = miss;
        }
    }
    return worst;
}

#ifndef GEODPC_NO_MAIN
#include <stdio.h>

int main(void) {
    geodpc_real worst = geodpc_replay();
    int passed = worst <= TOLERANCE;
    printf("%s: the inputs differ by %g of their range\n", passed ? "passed" : "FAILED", (double)worst);
    return !passed;
}
#endif
