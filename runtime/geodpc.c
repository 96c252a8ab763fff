/* The geodpc runtime, in C99. Export adds only the constants.
 *
 * It follows the Rust runtime step for step, and docs/method.md and docs/model-based.md give the mathematics.
 * Matrices are stored by rows. Values are in scaled units, but for the arguments and the final limits. A
 * sample runs u, d, y, and its sources are u and d. Every loop runs over a constant size, or states its bound.
 */
#include "geodpc.h"

#include <math.h>
#include <string.h>

typedef geodpc_real real;
#define REAL(x) ((real)(x))

enum {
    M = GEODPC_INPUTS,
    SOURCES = GEODPC_INPUTS + GEODPC_DISTURBANCES,
    P = GEODPC_OUTPUTS,
    CHANNELS = GEODPC_INPUTS + GEODPC_DISTURBANCES + GEODPC_OUTPUTS
};

/* What a row of a QP limits. The first rate is measured from the input last applied. */
enum { ON_INPUT, ON_RATE, ON_FIRST_RATE, ON_OUTPUT };

/* @constants */

#if SINGLE_PRECISION
#define SQRT sqrtf
#define ABS fabsf
#define HUGE_VALUE REAL(1e15)  /* No usable number is larger. */
#define FREE REAL(3e38)        /* The side of a range that has no limit. */
#define ROUNDING REAL(5e-7)
#define CAP_MARGIN REAL(1e-4)  /* Keeps 1 + mu d away from zero. */
#define FEASIBLE REAL(1e-5)    /* A bound is met within this share of the values' size, */
#define ACCEPTABLE REAL(1e-2)  /* and within this one in the finished solution. */
#define DEPENDENT REAL(1e-9)   /* A row depends on the active ones when this share of it is left, */
#define DEPENDENT_AT_START REAL(1e-5) /* or this one, as a difference of squares. */
#else
#define SQRT sqrt
#define ABS fabs
#define HUGE_VALUE 1e120
#define FREE 1e308
#define ROUNDING 1e-14
#define CAP_MARGIN 1e-8
#define FEASIBLE 1e-10
#define ACCEPTABLE 1e-6
#define DEPENDENT 1e-13
#define DEPENDENT_AT_START 1e-9
#endif

/* ---- Vectors ---- */

static inline real lesser(real a, real b) { return b < a ? b : a; }
static inline real greater(real a, real b) { return a < b ? b : a; }
static inline real clamp(real x, real low, real high) { return lesser(greater(x, low), high); }

/* False for NaN too. */
static inline int is_usable(real x) { return ABS(x) <= HUGE_VALUE; }

/* Two sums, so that each need not wait for the other. */
static inline real dot(const real *a, const real *b, int n) {
    real even = 0, odd = 0;
    for (int i = 0; i + 1 < n; i += 2) even += a[i] * b[i], odd += a[i + 1] * b[i + 1];
    return even + odd + (n % 2 ? a[n - 1] * b[n - 1] : 0);
}

static inline void add_scaled(real *sum, real factor, const real *x, int n) {
    for (int i = 0; i < n; i++) sum[i] += factor * x[i];
}

static inline void multiply(real *product, const real *matrix, const real *x, int rows, int columns) {
    for (int i = 0; i < rows; i++) product[i] = dot(matrix + (long)i * columns, x, columns);
}

static inline real largest(const real *x, int n) {
    real most = 0;
    for (int i = 0; i < n; i++) most = greater(most, ABS(x[i]));
    return most;
}

/* ---- The secular equation: minimise the convex sum of z^2 / (1 + mu d) ---- */
#if ROBUST

enum { SECULAR_ITERATIONS = 200 };

/* Over the modes of one sign: s sums d z^2 / (1 + mu d)^2, t = -s'/2 and u = -t'/3. */
typedef struct { real s, t, u; } sums;
typedef struct { sums negative, positive; } slope;
typedef struct { real mu, low, high, cap, pole, tolerance; int has_low, has_high; } bracket;

static sums sums_at(real mu, const real *d, const real *z, real unit, int n) {
    sums found = {0, 0, 0};
    for (int i = 0; i < n; i++) {
        real retained = 1 / (1 + mu * d[i]), rate = d[i] * retained;
        real term = rate * retained * (unit * z[i]) * (unit * z[i]);
        found.s += term, found.t += term * rate, found.u += term * rate * rate;
    }
    return found;
}

/* Only the direction of z matters, and `unit` keeps its powers within range. */
static slope slope_at(real mu, const real *z, real unit) {
    slope found;
    found.negative = sums_at(mu, mode_d, z, unit, SPLIT);
    found.positive = sums_at(mu, mode_d + SPLIT, z + SPLIT, unit, MODES - SPLIT);
    return found;
}

static real unit_of(const real *z) { return 1 / greater(largest(z, MODES), 1 / HUGE_VALUE); }

/* Halley's step on 1/sqrt(s+) - 1/sqrt(s-), or Newton's far from the root. */
static real halley(sums up, sums down) {
    if (up.s <= 0) return -FREE;
    if (down.s >= 0) return FREE;
    real ratio = SQRT(-up.s / down.s), rise = up.t / up.s, fall = down.t / down.s;
    real miss = ratio - 1, gradient = rise - ratio * fall;
    real bend = 3 * (rise * rise - up.u / up.s) - ratio * 3 * (fall * fall - down.u / down.s);
    real correction = miss * bend / 2, square = gradient * gradient;
    return ABS(correction) < square / 2 ? miss * gradient / (square + correction) : miss / gradient;
}

static bracket bracket_from(real start, real pole, real tolerance) {
    real cap = pole * (1 - CAP_MARGIN);
    bracket found = {start >= 0 ? lesser(start, cap) : 0, 0, 0, cap, pole, tolerance, 0, 0};
    return found;
}

/* One safeguarded step, given the slope at b->mu. Returns whether b->mu is the answer. */
static int narrow(bracket *b, slope here) {
    real mu = b->mu;
    int descends = here.positive.s > -here.negative.s;
    if (descends ? mu >= b->cap : mu <= 0) return 1;
    if (descends) b->low = mu, b->has_low = 1;
    else b->high = mu, b->has_high = 1;
    real step = halley(here.positive, here.negative), next = mu + step;
    if (ABS(step) <= b->tolerance * lesser(mu, b->pole - mu) || next == mu) {
        b->mu = lesser(next, b->cap);
        return 1;
    }
    if (!b->has_high) b->mu = next > mu ? lesser(next, b->cap) : b->cap;
    else if (!b->has_low) b->mu = next < mu ? greater(next, 0) : 0;
    else if (b->high - b->low <= ROUNDING * b->high) return 1;
    else if (b->low < next && next < b->high) b->mu = next;
    else if (b->high > 4 * b->low) b->mu = SQRT(greater(b->low, REAL(1e-6) * b->high) * b->high);
    else b->mu = (b->low + b->high) / 2;
    return 0;
}

static real best_multiplier(real start, const real *z, real pole, real tolerance) {
    bracket b = bracket_from(start, pole, tolerance);
    real unit = unit_of(z);
    for (int i = 0; i < SECULAR_ITERATIONS && !narrow(&b, slope_at(b.mu, z, unit)); i++) continue;
    return b.mu;
}
#endif

/* ---- The QP: Goldfarb and Idnani's dual active set ----
 *
 * With normals G and a diagonal metric, it finds multipliers such that free - G metric G' multipliers lies
 * within its bounds. `pull` is G' multipliers. A row with a softness may break its bound, at a cost. */
#if LIMITED

enum { ROWS = GEODPC_ROWS };
/* The factor is computed afresh after this many changes, so that rounding cannot build up. */
enum { CHANGES_BEFORE_REFACTORING = 64 };

typedef struct {
    int rows, n;
    const real *normals, *gram, *metric; /* Either G G' is given, or a metric. */
    real free[ROWS], low[ROWS], high[ROWS], softness[ROWS], pull[COORDINATES];
    geodpc_active_set *set;
} qp;

static inline const real *normal(const qp *q, int row) { return q->normals + (long)row * q->n; }
static inline real *factor_row(const qp *q, int i) { return q->set->factor + (long)i * (i + 1) / 2; }
static inline real bound(const qp *q, int i) { return (q->set->side[i] > 0 ? q->high : q->low)[q->set->row[i]]; }

static inline real coupling(const qp *q, int a, int b) {
    if (q->gram) return q->gram[(long)a * q->rows + b];
    real sum = 0;
    for (int k = 0; k < q->n; k++) sum += normal(q, a)[k] * q->metric[k] * normal(q, b)[k];
    return sum;
}

/* The factor L is triangular, with the inverses of its diagonal entries in their place. */
static void forward(const qp *q, real *x) {
    for (int i = 0; i < q->set->count; i++) x[i] = (x[i] - dot(factor_row(q, i), x, i)) * factor_row(q, i)[i];
}

static void backward(const qp *q, real *x) {
    for (int i = q->set->count - 1; i >= 0; i--) {
        x[i] *= factor_row(q, i)[i];
        add_scaled(x, -x[i], factor_row(q, i), i);
    }
}

/* Sets `reduced` to the row's coupling with the active ones, over L. Returns its coupling with itself. */
static real couple(const qp *q, int row, real *reduced) {
    for (int i = 0; i < q->set->count; i++) reduced[i] = coupling(q, row, q->set->row[i]);
    forward(q, reduced);
    return coupling(q, row, row) + q->softness[row];
}

static void activate(qp *q, int row, int side, const real *reduced, real pivot, real multiplier) {
    int last = q->set->count++;
    memcpy(factor_row(q, last), reduced, (size_t)last * sizeof(real));
    factor_row(q, last)[last] = 1 / SQRT(pivot);
    q->set->row[last] = (short)row, q->set->side[last] = (signed char)side, q->set->multiplier[last] = multiplier;
}

/* Givens rotations fold the column of the released row into those after it. */
static void release(qp *q, int index) {
    geodpc_active_set *set = q->set;
    real spare[ROWS];
    set->count--, set->changes++;
    for (int i = index; i < set->count; i++) {
        real *from = factor_row(q, i + 1), *to = factor_row(q, i);
        spare[i] = from[index];
        for (int j = 0; j <= i; j++) to[j] = from[j < index ? j : j + 1];
        set->row[i] = set->row[i + 1], set->side[i] = set->side[i + 1], set->multiplier[i] = set->multiplier[i + 1];
    }
    for (int j = index; j < set->count; j++) {
        real diagonal = 1 / factor_row(q, j)[j], inverse = 1 / SQRT(diagonal * diagonal + spare[j] * spare[j]);
        real cosine = diagonal * inverse, sine = spare[j] * inverse;
        factor_row(q, j)[j] = inverse;
        for (int i = j + 1; i < set->count; i++) {
            real *entry = factor_row(q, i) + j, turned = cosine * *entry + sine * spare[i];
            spare[i] = cosine * spare[i] - sine * *entry, *entry = turned;
        }
    }
}

static void refactor(qp *q) {
    real reduced[ROWS];
    int count = q->set->count;
    q->set->count = q->set->changes = 0;
    for (int i = 0; i < count; i++) {
        real own = couple(q, q->set->row[i], reduced), pivot = own - dot(reduced, reduced, q->set->count);
        if (own > 0 && pivot > DEPENDENT_AT_START * own) activate(q, q->set->row[i], q->set->side[i], reduced, pivot, 0);
    }
}

/* Holds the kept rows at their bounds, and lets go of those that pull the wrong way. Each round drops one or ends. */
static void resume(qp *q) {
    geodpc_active_set *set = q->set;
    for (int before = -1; set->count != before;) {
        for (int i = 0; i < set->count; i++) set->multiplier[i] = q->free[set->row[i]] - bound(q, i);
        forward(q, set->multiplier);
        backward(q, set->multiplier);
        before = set->count;
        for (int i = before - 1; i >= 0; i--) {
            if (!(set->multiplier[i] * set->side[i] >= 0 && is_usable(set->multiplier[i]))) release(q, i);
        }
    }
}

static void find_pull(qp *q) {
    memset(q->pull, 0, (size_t)q->n * sizeof(real));
    for (int i = 0; i < q->set->count; i++) add_scaled(q->pull, q->set->multiplier[i], normal(q, q->set->row[i]), q->n);
}

static void find_values(qp *q, real *values) {
    const geodpc_active_set *set = q->set;
    memcpy(values, q->free, (size_t)q->rows * sizeof(real));
    if (!q->gram && set->count > 0) {
        find_pull(q);
        for (int k = 0; k < q->n; k++) q->pull[k] *= q->metric[k];
        for (int row = 0; row < q->rows; row++) values[row] -= dot(normal(q, row), q->pull, q->n);
    }
    for (int i = 0; i < set->count; i++) {
        if (q->gram) add_scaled(values, -set->multiplier[i], q->gram + (long)set->row[i] * q->rows, q->rows);
        values[set->row[i]] -= set->multiplier[i] * q->softness[set->row[i]];
    }
}

/* The squared length of a row's part outside the active rows, or 0 where it depends on them. */
static real pivot_of(qp *q, int row, real own, const real *reduced, const real *direction) {
    real pivot = own - dot(reduced, reduced, q->set->count);
    if (pivot > REAL(1e-3) * own) return pivot;
    /* Squaring the remainder itself avoids the cancellation. */
    memcpy(q->pull, normal(q, row), (size_t)q->n * sizeof(real));
    pivot = q->softness[row];
    for (int i = 0; i < q->set->count; i++) {
        add_scaled(q->pull, -direction[i], normal(q, q->set->row[i]), q->n);
        pivot += direction[i] * direction[i] * q->softness[q->set->row[i]];
    }
    for (int k = 0; k < q->n; k++) pivot += q->pull[k] * q->pull[k] * (q->gram ? 1 : q->metric[k]);
    return q->softness[row] > 0 || pivot > DEPENDENT * ABS(own) ? pivot : 0;
}

/* Raises a violated bound's multiplier until it is met. Each round releases an active row or ends. */
static int enter(qp *q, int row, int side, real violation) {
    geodpc_active_set *set = q->set;
    real reduced[ROWS], direction[ROWS], raised = 0;
    for (;;) {
        real own = couple(q, row, reduced);
        memcpy(direction, reduced, (size_t)set->count * sizeof(real));
        backward(q, direction);
        real pivot = pivot_of(q, row, own, reduced, direction), step = pivot > 0 ? violation / pivot : FREE;
        real noise = 100 * ROUNDING * largest(direction, set->count);
        int blocker = -1;
        for (int i = 0; i < set->count; i++) {
            real rate = direction[i] * REAL(side * set->side[i]), room = ABS(set->multiplier[i]);
            if (rate > noise && room / rate < step) step = room / rate, blocker = i;
        }
        if (!(step < FREE)) return 0;
        add_scaled(set->multiplier, -step * REAL(side), direction, set->count);
        raised += step, violation -= step * pivot;
        if (blocker < 0) {
            activate(q, row, side, reduced, pivot, raised * REAL(side));
            return 1;
        }
        release(q, blocker);
    }
}

static int is_active(const qp *q, int row) {
    for (int i = 0; i < q->set->count; i++) {
        if (q->set->row[i] == row) return 1;
    }
    return 0;
}

/* At most ITERATIONS_PER_ROW * (rows + 5) bounds enter. Returns whether all are met. */
static int iterate(qp *q) {
    real values[ROWS], size = largest(q->free, q->rows);
    if (!q->gram || q->set->changes > CHANGES_BEFORE_REFACTORING) refactor(q);
    resume(q);
    for (long left = (long)ITERATIONS_PER_ROW * (q->rows + 5); left >= 0; left--) {
        real most = FEASIBLE * size;
        int worst = -1;
        find_values(q, values);
        for (int row = 0; row < q->rows; row++) {
            real violation = greater(values[row] - q->high[row], q->low[row] - values[row]);
            if (violation > most && violation > FEASIBLE * ABS(values[row]) && !is_active(q, row)) most = violation, worst = row;
        }
        if (worst >= 0) {
            if (!enter(q, worst, values[worst] > q->high[worst] ? 1 : -1, most)) return 0;
            continue;
        }
        /* A row wrongly taken as independent shows as an active bound that is not met. */
        for (int i = 0; i < q->set->count; i++) {
            if (!(ABS(values[q->set->row[i]] - bound(q, i)) <= ACCEPTABLE * (size + ABS(bound(q, i))))) return 0;
        }
        return 1;
    }
    return 0;
}

/* `softening` names the softness in use, since the factor depends on it. A failure leaves no pull. */
static int solve(qp *q, int softening) {
    geodpc_active_set *set = q->set;
    if (set->softening != softening) set->softening = softening, set->changes = CHANGES_BEFORE_REFACTORING + 1;
    int warm = set->count > 0, met = iterate(q);
    if (!met && warm) set->count = 0, met = iterate(q);
    if (!met) set->count = 0;
    find_pull(q);
    return met;
}

/* The most by which a soft row gives way, beyond its channel's margin. */
static inline real given_way(const qp *q, const real *margins) {
    real most = 0, margin = 0;
    for (int i = 0; i < q->set->count; i++) {
        int row = q->set->row[i];
        real by = ABS(q->set->multiplier[i]) * q->softness[row];
        if (by > most) most = by, margin = margins ? margins[row_channel[row]] : 0;
    }
    return most - margin;
}

/* The rows' limits, less `level`: the steady inputs, then the outputs, that the rows deviate from. */
static inline void set_bounds(qp *q, const real *level, const real *first_rate) {
    q->rows = LIMIT_ROWS;
    for (int row = 0; row < LIMIT_ROWS; row++) {
        int kind = row_kind[row], channel = row_channel[row];
        int at = channel + (kind == ON_INPUT ? 0 : kind == ON_OUTPUT ? M : M + P);
        real shift = kind == ON_RATE ? 0 : kind == ON_FIRST_RATE ? first_rate[channel] : level[at];
        q->low[row] = scaled_low[at] - shift, q->high[row] = scaled_high[at] - shift;
    }
}

/* For steady inputs and outputs that break a limit, leaves in q->pull what to take from their coordinates. */
static int restrict_steady_state(qp *q, const real *steady) {
    geodpc_active_set cold, *kept = q->set;
    int broken = 0;
    for (int i = 0; i < M + P; i++) broken |= steady[i] < scaled_low[i] || steady[i] > scaled_high[i];
    if (!broken) return 0;
    cold.count = cold.changes = cold.softening = 0;
    q->rows = M + P, q->n = M, q->normals = steady_directions, q->gram = steady_gram, q->set = &cold;
    for (int i = 0; i < M + P; i++) {
        q->free[i] = steady[i], q->low[i] = scaled_low[i], q->high[i] = scaled_high[i], q->softness[i] = 0;
    }
    int met = solve(q, 0);
    memcpy(q->softness + M, steady_softness, sizeof steady_softness);
    met = met || solve(q, 1);
    q->set = kept;
    return met;
}
#endif

/* ---- The Kalman filter. The estimate starts with the model's state, the loads and the latest sources ---- */
#if FILTERED

static real *history(geodpc_state *s) { return s->estimate + STATES; }

/* The state, each path's delayed source, and 1. */
static void gather(geodpc_state *s, const real *sources, real *known) {
    memcpy(known, s->estimate, STATES * sizeof(real));
    for (int j = 0; j < PATHS; j++) {
        int delay = path_delay[j], from = path_source[j];
        known[STATES + j] = delay == 0 ? sources[from] : history(s)[(delay - 1) * SOURCES + from];
    }
    known[STATES + PATHS] = 1;
}

static void predict(geodpc_state *s, const real *sources, real *outputs) {
    real known[STATES + PATHS + 1];
    gather(s, sources, known);
    multiply(outputs, model_output, known, P, STATES + PATHS + 1);
}

static void filter(geodpc_state *s, const real *sample, const real *expected) {
    real known[STATES + PATHS + 1], innovation[P];
    gather(s, sample, known);
    for (int i = 0; i < P; i++) innovation[i] = sample[SOURCES + i] - expected[i];
    /* Adding the change keeps a slow state's digits. */
    for (int i = 0; i < STATES; i++) {
        s->estimate[i] += dot(model_change + i * (STATES + PATHS + 1), known, STATES + PATHS + 1) + dot(filter_gain + i * P, innovation, P);
    }
    memmove(history(s) + SOURCES, history(s), (HISTORY - 1) * SOURCES * sizeof(real));
    memcpy(history(s), sample, SOURCES * sizeof(real));
}

/* The sample is followed by 1. */
static void start_filter(geodpc_state *s, const real *sample) {
    real expected[P];
    multiply(s->estimate, rest_map, sample, STATES, CHANNELS + 1);
    for (int i = 0; i < HISTORY * SOURCES; i++) history(s)[i] = sample[i % SOURCES];
    predict(s, sample, expected);
    filter(s, sample, expected);
}
#endif

/* ---- The robust law on a fitted model ---- */
#if LAW_ON_MODEL

enum { DEVIATIONS = ORDER + HISTORY * SOURCES, TARGET_TERMS = 2 * P + SOURCES + 1 };

static void start(geodpc_state *s, const real *sample) { start_filter(s, sample); }
static void observe(geodpc_state *s, const real *sample, const real *expected) { filter(s, sample, expected); }

/* Adds how the plan against the ball differs from the regulator's first move. */
static void add_ball(geodpc_state *s, const real *deviation, real *move) {
    real past[SPLIT], z[MODES], square = RHO * RHO;
    multiply(past, plane_coordinates, deviation, SPLIT, DEVIATIONS);
    for (int i = 0; i < MODES; i++) z[i] = mode_share[i] * past[i % SPLIT];
    real mu = s->mu = best_multiplier(s->mu, z, 1 / square, SECULAR_TOLERANCE);
    real gamma = GAMMA * (mu / (1 + GAMMA + mu * (1 - square))) / (1 - mu * square);
    for (int i = 0; i < SPLIT; i++) {
        add_scaled(move, -past[i] * plane_square[i] / (1 + gamma + plane_square[i]), plane_moves + i * M, M);
    }
}

static int decide(geodpc_state *s, const real *last_input, real *input) {
    real known[TARGET_TERMS], steady[ORDER + M + P], deviation[DEVIATIONS], added[M];
    for (int i = 0; i < P; i++) known[i] = s->reference[i], known[P + M + i] = i < STATES - ORDER ? s->estimate[ORDER + i] : 0;
    for (int i = 0; i < M; i++) known[P + i] = s->reference_has_input ? reference_u[i] : 0, added[i] = 0;
    for (int i = M; i < SOURCES; i++) known[2 * P + i] = history(s)[i];
    known[TARGET_TERMS - 1] = 1;
    multiply(steady, target_map, known, ORDER + M + P, TARGET_TERMS);
#if LIMITED
    qp q;
    q.set = s->active;
    if (restrict_steady_state(&q, steady + ORDER)) {
        for (int i = 0; i < ORDER + M + P; i++) steady[i] -= dot(steady_moves + i * M, q.pull, M);
    }
#endif
    for (int i = 0; i < ORDER; i++) deviation[i] = s->estimate[i] - steady[i];
    for (int i = 0; i < HISTORY * SOURCES; i++) {
        int from = i % SOURCES;
        deviation[ORDER + i] = history(s)[i] - (from < M ? steady[ORDER + from] : history(s)[from]);
    }
    add_ball(s, deviation, added);
    for (int i = 0; i < M; i++) input[i] = history(s)[i] + dot(regulator + i * DEVIATIONS, deviation, DEVIATIONS) + added[i];
#if LIMITED
    real first_rate[M], softer = 1;
    for (int i = 0; i < M; i++) first_rate[i] = history(s)[i] - last_input[i];
    set_bounds(&q, steady + ORDER, first_rate);
    q.n = NORMAL_LENGTH, q.normals = normals, q.gram = gram;
    multiply(q.free, row_values, deviation, LIMIT_ROWS, DEVIATIONS);
    for (int row = 0; row < LIMIT_ROWS; row++) q.free[row] += dot(row_response + row * M, added, M);
    for (int softening = 0; softening <= SOFTENINGS; softening++, softer *= SOFTER) {
        for (int row = 0; row < LIMIT_ROWS; row++) q.softness[row] = softer * row_softness[row];
        if (!solve(&q, softening)) continue;
        for (int i = 0; i < M; i++) input[i] -= dot(first_moves + i * NORMAL_LENGTH, q.pull, NORMAL_LENGTH);
        return given_way(&q, output_margins) <= 0;
    }
    return 0;
#else
    (void)last_input;
    return 1;
#endif
}
#endif

/* ---- PID in velocity form. After the filter's estimate come each next input's base, then each loop's memory ---- */
#if LAW_PID

/* A loop's memory: its reference, then the value and slope of a lag for its reading and each disturbance. */
enum { LAGS = 1 + SOURCES - M, MEMORY = 1 + 2 * LAGS };
enum { KP, KI, KD, WEIGHT, FILTER, GAINS };
enum { PATH_GAIN, PATH_LEAD, PATH_LAG, PATH_NUMBERS };

static real *base(geodpc_state *s) { return s->estimate + STATES + HISTORY * SOURCES; }
static real *memory(geodpc_state *s, int loop) { return base(s) + M + loop * MEMORY; }
static const real *gains(int loop) { return loop_gains + loop * (GAINS + (LAGS - 1) * PATH_NUMBERS); }

/* Takes a sample into a first-order lag. Returns the change of its slope. */
static real follow(real *lag, real sample, real time) {
    real before = lag[1];
    lag[1] = (sample - lag[0]) / (time + 1), lag[0] += lag[1];
    return lag[1] - before;
}

static void observe_loops(geodpc_state *s, const real *sample) {
    memcpy(base(s), sample, M * sizeof(real));
    for (int loop = 0; loop < LOOPS; loop++) {
        const real *k = gains(loop), *path = k + GAINS;
        real *kept = memory(s, loop), *lag = kept + 1, *next = base(s) + loop_input[loop];
        real bend = follow(lag, sample[SOURCES + loop_output[loop]], k[FILTER]);
        *next -= k[KP] * (k[WEIGHT] * kept[0] + lag[1]) + k[KI] * lag[0] + k[KD] * bend;
        for (int from = M; from < SOURCES; from++, path += PATH_NUMBERS) {
            lag += 2, bend = follow(lag, sample[from], path[PATH_LAG]);
            *next += path[PATH_GAIN] * (lag[1] + path[PATH_LEAD] * bend);
        }
    }
}

static void observe(geodpc_state *s, const real *sample, const real *expected) {
    filter(s, sample, expected);
    observe_loops(s, sample);
}

/* The reference counts as having followed the output until now. */
static void start(geodpc_state *s, const real *sample) {
    start_filter(s, sample);
    memset(memory(s, 0), 0, LOOPS * MEMORY * sizeof(real));
    for (int loop = 0; loop < LOOPS; loop++) {
        memory(s, loop)[0] = memory(s, loop)[1] = sample[SOURCES + loop_output[loop]];
        for (int from = M; from < SOURCES; from++) memory(s, loop)[3 + 2 * (from - M)] = sample[from];
    }
    observe_loops(s, sample);
}

static int decide(geodpc_state *s, const real *last_input, real *input) {
    int met = 1;
    (void)last_input;
    memcpy(input, base(s), M * sizeof(real));
    for (int loop = 0; loop < LOOPS; loop++) {
        int output = loop_output[loop];
        real low = scaled_low[M + output], high = scaled_high[M + output], *kept = memory(s, loop);
        kept[0] = clamp(s->reference[output], low, high);
        input[loop_input[loop]] += (gains(loop)[KP] * gains(loop)[WEIGHT] + gains(loop)[KI]) * kept[0];
        met &= ABS(kept[1] - clamp(kept[1], low, high)) <= output_margins[output];
    }
    return met;
}
#endif

/* ---- Laws on a window of samples. The estimate is the window, then the load ---- */
#if LAW_ON_WINDOW

/* A planner's maps act on the past, then on the aim: the wanted sample, the steady one, and 1. */
enum { PAST_ROWS = PAST * CHANNELS, WINDOW_ROWS = WINDOW * CHANNELS, AIM = 2 * CHANNELS + 1, TERMS = PAST_ROWS + AIM };

static real *past(geodpc_state *s) { return s->estimate + WINDOW_ROWS - PAST_ROWS; }
static real *load(geodpc_state *s) { return s->estimate + WINDOW_ROWS; }

static void predict(geodpc_state *s, const real *sources, real *outputs) {
    for (int i = 0; i < P; i++) {
        const real *row = predictor + i * (PAST_ROWS + SOURCES + 1 + M), *rest = row + PAST_ROWS;
        outputs[i] = dot(row, past(s), PAST_ROWS) + dot(rest, sources, SOURCES) + rest[SOURCES] + dot(rest + SOURCES + 1, load(s), M);
    }
}

static void update_load(geodpc_state *s, real share) {
#if OFFSET_FREE
    for (int i = 0; i < M && s->known == WINDOW; i++) {
        const real *row = load_map + i * (WINDOW_ROWS + 1);
        load(s)[i] += share * (dot(row, s->estimate, WINDOW_ROWS) + row[WINDOW_ROWS] - load(s)[i]);
    }
#else
    (void)s, (void)share;
#endif
}

static void observe(geodpc_state *s, const real *sample, const real *expected) {
    (void)expected;
    memmove(s->estimate, s->estimate + CHANNELS, (WINDOW_ROWS - CHANNELS) * sizeof(real));
    memcpy(s->estimate + WINDOW_ROWS - CHANNELS, sample, CHANNELS * sizeof(real));
    s->known += s->known < WINDOW;
    update_load(s, LOAD_SHARE);
}

static void start(geodpc_state *s, const real *sample) {
    for (int i = 0; i < WINDOW_ROWS + M; i++) s->estimate[i] = i < WINDOW_ROWS ? sample[i % CHANNELS] : 0;
    s->known = KNOWN_AT_REST;
    update_load(s, 1);
}

/* Changes `count` entries of a constant sample, from `first` on, to bring it nearest the subspace. */
static void settle(real *sample, int first, int count, const real *map) {
    real change[CHANNELS];
    for (int i = 0; i < count; i++) change[i] = dot(map + i * (CHANNELS + 1), sample, CHANNELS) + map[i * (CHANNELS + 1) + CHANNELS];
    add_scaled(sample + first, 1, change, count);
}

/* Fills in the planners' terms. `shift` is what they add to each source: measured disturbances become a load. */
static void find_terms(geodpc_state *s, real *terms, real *shift) {
    const real *measured = s->estimate + WINDOW_ROWS - CHANNELS;
    real *wanted = terms + PAST_ROWS, *held = wanted + CHANNELS;
    for (int i = 0; i < SOURCES; i++) {
        shift[i] = i < M ? load(s)[i] + dot(disturbance_load + i * SOURCES, measured, SOURCES) : -measured[i];
        wanted[i] = i < M && s->reference_has_input ? reference_u[i] : 0;
    }
    for (int i = 0; i < PAST_ROWS; i++) terms[i] = past(s)[i] + (i % CHANNELS < SOURCES ? shift[i % CHANNELS] : 0);
    memcpy(wanted + SOURCES, s->reference, sizeof s->reference);
    if (!s->reference_has_input) settle(wanted, 0, M, steady_input);
    memcpy(held, wanted, CHANNELS * sizeof(real));
    if (!s->reference_has_input) settle(held, SOURCES, P, steady_output);
    terms[TERMS - 1] = 1;
}

#if LIMITED
static void restrict_aim(qp *q, real *terms, const real *shift) {
    real *wanted = terms + PAST_ROWS, *held = wanted + CHANNELS, steady[M + P];
    int broken = 0;
    for (int i = 0; i < M + P; i++) {
        steady[i] = i < M ? held[i] - shift[i] : held[SOURCES + i - M];
        broken |= ABS(steady[i] - clamp(steady[i], scaled_low[i], scaled_high[i])) > overreach[i];
    }
    if (!broken || !restrict_steady_state(q, steady)) return;
    for (int i = 0; i < M + P; i++) held[i < M ? i : SOURCES + i - M] -= dot(steady_directions + i * M, q->pull, M);
    settle(held, 0, M, steady_input);
    memcpy(wanted, held, CHANNELS * sizeof(real));
}

/* Output limits are widened by `margins`, and give way by `softness`. */
static void set_window_bounds(qp *q, const real *shift, const real *last_input, const real *margins, real softness) {
    real level[M + P], first_rate[M];
    for (int i = 0; i < M + P; i++) level[i] = i < M ? -shift[i] : 0;
    for (int i = 0; i < M; i++) first_rate[i] = -shift[i] - last_input[i];
    set_bounds(q, level, first_rate);
    for (int row = 0; row < LIMIT_ROWS; row++) {
        real margin = margins && row_kind[row] == ON_OUTPUT ? margins[row_channel[row]] : 0;
        q->low[row] -= margin, q->high[row] += margin, q->softness[row] = row_kind[row] == ON_OUTPUT ? softness : 0;
    }
}

/* A linear law's limits: the shortest move that meets them. `input` holds the first input without it. */
static inline int move_within_limits(qp *q, int softening, const real *values, const real *moves, const real *terms, real *input) {
    multiply(q->free, values, terms, LIMIT_ROWS, TERMS);
    if (!solve(q, softening)) return 0;
    for (int i = 0; i < M; i++) input[i] -= dot(moves + i * q->n, q->pull, q->n);
    return given_way(q, NULL) <= 0;
}
#endif

#if ROBUST && LIMITED
/* For each multiplier tried, the limits are a QP whose metric depends on it. */
static int plan_within_limits(geodpc_state *s, qp *q, const real *terms, real *input) {
    real z[MODES], shifted[MODES], omega[MODES], metric[MODES], drift[MODES], inside = 1 - RHO * RHO, t = PINNED_T;
    multiply(z, mode_map, terms, MODES, TERMS);
    multiply(input, first_input, terms, M, TERMS);
    for (int row = 0; row < LIMIT_ROWS; row++) {
        real center = dot(row_center + row * AIM, terms + PAST_ROWS, AIM);
        q->low[row] -= center, q->high[row] -= center;
    }
    for (int i = 0; i < END_ROWS; i++) {
        real value = dot(end_values + i * AIM, terms + PAST_ROWS, AIM);
        int row = LIMIT_ROWS - END_ROWS + i;
        if (value < q->low[row] || value > q->high[row]) t = FREEING_T;
    }
    q->n = MODES, q->normals = normals, q->gram = NULL, q->metric = metric, q->set = s->active;
    find_pull(q);
    for (int k = 0; k < MODES; k++) shifted[k] = z[k] - (1 - t * mode_d[k] / inside) * q->pull[k];
    real pole = t / (RHO * RHO), unit = unit_of(z);
    bracket b = bracket_from(best_multiplier(s->mu, shifted, pole, ROUGH_TOLERANCE), pole, greater(LIMITED_TOLERANCE, 100 * ROUNDING));
    int met = 1, done = 0;
    for (int i = 0; i < SECULAR_ITERATIONS && !done; i++) {
        real mu = s->mu = b.mu, response[ROWS], extra[2] = {0, 0};
        for (int k = 0; k < MODES; k++) {
            omega[k] = (t / inside + mu) * mode_d[k] / (1 + mu * mode_d[k]);
            metric[k] = omega[k] * (1 - t * mode_d[k] / inside), shifted[k] = omega[k] * z[k];
        }
        multiply(q->free, normals, shifted, LIMIT_ROWS, MODES);
        met = met && solve(q, 0);
        for (int k = 0; k < MODES; k++) {
            real theta = 1 - t * mode_d[k] / inside, retained = 1 / (1 + mu * mode_d[k]);
            shifted[k] = z[k] - theta * q->pull[k], drift[k] = theta * mode_d[k] * retained * retained * shifted[k] * unit;
        }
        /* The multipliers follow mu, which steepens the slope. */
        for (int j = 0; j < q->set->count; j++) response[j] = dot(normal(q, q->set->row[j]), drift, MODES);
        forward(q, response);
        backward(q, response);
        for (int j = 0; j < q->set->count; j++) {
            const real *row = normal(q, q->set->row[j]);
            extra[0] += response[j] * dot(row, drift, SPLIT), extra[1] += response[j] * dot(row + SPLIT, drift + SPLIT, MODES - SPLIT);
        }
        slope here = slope_at(mu, shifted, unit);
        here.negative.t += extra[0], here.negative.u = here.negative.t * (here.negative.t / here.negative.s);
        here.positive.t += extra[1], here.positive.u = here.positive.t * (here.positive.t / here.positive.s);
        done = narrow(&b, here);
    }
    for (int k = 0; k < MODES; k++) shifted[k] *= omega[k];
    for (int i = 0; i < M; i++) input[i] += dot(readout + i * MODES, shifted, MODES);
    return met;
}
#elif LIMITED
static int plan_within_limits(geodpc_state *s, qp *q, const real *terms, real *input) {
    multiply(input, first_input, terms, M, TERMS);
    q->n = NORMAL_LENGTH, q->normals = normals, q->gram = gram, q->set = s->active;
    return move_within_limits(q, 0, row_values, first_moves, terms, input);
}
#endif

#if FALLBACK
/* Predicts causally from the past as it was measured, which the main planner may bend. */
static int fall_back(geodpc_state *s, qp *q, int softening, const real *terms, real *input) {
    multiply(input, fallback_first_input, terms, M, TERMS);
    q->n = FALLBACK_NORMAL_LENGTH, q->normals = fallback_normals, q->gram = fallback_gram, q->set = s->active + 1;
    return move_within_limits(q, softening, fallback_row_values, fallback_first_moves, terms, input);
}
#endif

static int decide(geodpc_state *s, const real *last_input, real *input) {
    real terms[TERMS], shift[SOURCES];
    int met = 1;
    find_terms(s, terms, shift);
#if LIMITED
    qp q;
    q.set = s->active;
    restrict_aim(&q, terms, shift);
#if FALLBACK
    set_window_bounds(&q, shift, last_input, output_margins, 0);
    met = !FALLBACK_JUDGES || fall_back(s, &q, 0, terms, input);
#endif
    set_window_bounds(&q, shift, last_input, NULL, 0);
    met = met && plan_within_limits(s, &q, terms, input);
#if FALLBACK
    if (!met) {
        set_window_bounds(&q, shift, last_input, NULL, FALLBACK_SOFTNESS);
        fall_back(s, &q, 1, terms, input);
    }
#endif
#else
    (void)last_input;
    multiply(input, first_input, terms, M, TERMS);
#if ROBUST
    real z[MODES];
    multiply(z, mode_map, terms, MODES, TERMS);
    real mu = s->mu = best_multiplier(s->mu, z, 1 / (RHO * RHO), SECULAR_TOLERANCE);
    for (int k = 0; k < MODES; k++) z[k] *= mu * mode_d[k] / (1 + mu * mode_d[k]);
    for (int i = 0; i < M; i++) input[i] += dot(readout + i * MODES, z, MODES);
#endif
#endif
    add_scaled(input, -1, shift, M);
    return met;
}
#endif

/* ---- The loop around a law: units, doubtful readings and the hard limits ---- */

static real to_scaled(int channel, real value) { return (value - offset[channel]) / scale[channel]; }

/* Writes the scaled sources, where those that are no number stay as they were. */
static int take_sources(geodpc_state *s, const real *u, const real *d, real *sample) {
    int status = 0;
    for (int i = 0; i < SOURCES; i++) {
        const real *given = i < M ? u : d;
        int at = i < M ? i : i - M, usable = given && is_usable(to_scaled(i, given[at]));
        if (i < M) s->applied[i] = usable ? given[at] : s->returned[i];
        if (i < M || usable) s->sources[i] = to_scaled(i, i < M ? s->applied[i] : given[at]);
        sample[i] = s->sources[i];
        status |= usable ? 0 : GEODPC_BAD_ARGUMENT;
    }
    return status;
}

/* Replaces a missing or wild reading by what was expected. */
static int screen(geodpc_state *s, int i, real *sample, real expected) {
    real reading = sample[SOURCES + i], error = ABS(reading - expected);
    real doubt = doubtful_error[i] + DOUBT_PER_DISTANCE * ABS(expected) + DOUBT_PER_ERROR * s->sensor[i].recent_error;
    int repeated = reading == s->sensor[i].reading;
    sample[SOURCES + i] = expected;
    if (reading != reading) return 0;
    s->sensor[i].reading = reading;
    if (error > doubt && (s->sensor[i].doubted < PASSED_OVER || error > doubt * (repeated ? MARKER : IMPOSSIBLE))) {
        s->sensor[i].doubted += s->sensor[i].doubted < PASSED_OVER;
        return GEODPC_WILD_READING;
    }
    real effect = dot(source_effects + i * SOURCES, sample, SOURCES);
    sample[SOURCES + i] = reading;
    s->sensor[i].doubted = 0, s->sensor[i].recent_error = greater(error, ERROR_DECAY * s->sensor[i].recent_error);
    if (!repeated) s->sensor[i].anchor = effect, s->sensor[i].overdue = 0;
    else if (s->sensor[i].overdue > PATIENCE) return GEODPC_STUCK_SENSOR;
    else if (ABS(effect - s->sensor[i].anchor) > evident_change[i]) s->sensor[i].overdue++;
    else s->sensor[i].overdue = 0;
    return 0;
}

/* Forgets all but this sample. Without every output there is nothing to start from, and it waits for one. */
static void restart(geodpc_state *s, real *sample) {
    memset(s->active, 0, sizeof s->active);
    memset(s->sensor, 0, sizeof s->sensor);
    s->mu = 0, s->started = 1, sample[CHANNELS] = 1;
    for (int i = 0; i < P; i++) {
        s->started &= is_usable(sample[SOURCES + i]);
        s->sensor[i].reading = sample[SOURCES + i], s->sensor[i].anchor = dot(source_effects + i * SOURCES, sample, SOURCES);
    }
    if (s->started) start(s, sample);
}

int geodpc_step(geodpc_state *s, const real *u, const real *y, const real *d, real *u_next) {
    real sample[CHANNELS + 1], expected[P], last_input[M], input[M];
    int status = take_sources(s, u, d, sample);
    for (int i = 0; i < P; i++) sample[SOURCES + i] = y ? to_scaled(SOURCES + i, y[i]) : REAL(NAN);
    if (s->started) {
        predict(s, sample, expected);
        for (int i = 0; i < P; i++) status |= screen(s, i, sample, expected[i]);
        observe(s, sample, expected);
    } else {
        restart(s, sample);
    }
    for (int i = 0; i < M; i++) {
        /* The input nearest the last from which the rate limit reaches the input limits. */
        real from = clamp(s->applied[i], input_low[i] - rate_high[i], input_high[i] - rate_low[i]);
        status |= from != s->applied[i] ? GEODPC_LIMIT_UNMET : 0;
        last_input[i] = to_scaled(i, from), input[i] = REAL(NAN);
    }
    if (s->started && !decide(s, last_input, input)) status |= GEODPC_LIMIT_UNMET;
    for (int i = 0; i < M; i++) {
        real applied = s->applied[i], wanted = offset[i] + scale[i] * input[i];
        if (!is_usable(input[i]) || !(ABS(wanted) < FREE)) wanted = applied, status |= GEODPC_NOT_FINITE, s->started = 0;
        wanted = clamp(wanted, applied + rate_low[i], applied + rate_high[i]);
        u_next[i] = s->returned[i] = wanted >= input_low[i] ? lesser(wanted, input_high[i]) : input_low[i];
    }
    return status;
}

int geodpc_reset(geodpc_state *s, const real *u, const real *y, const real *d, real *u_next) {
    memset(s, 0, sizeof *s);
    memcpy(s->reference, reference_y, sizeof reference_y);
    memcpy(s->returned, offset, sizeof s->returned);
    s->reference_has_input = REFERENCE_HAS_INPUT;
    return geodpc_step(s, u, y, d, u_next);
}

void geodpc_set_reference(geodpc_state *s, const real *y) {
    for (int i = 0; i < P && y; i++) {
        real value = to_scaled(SOURCES + i, y[i]);
        if (is_usable(value)) s->reference[i] = value, s->reference_has_input = 0;
    }
}
