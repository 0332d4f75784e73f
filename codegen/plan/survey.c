#include "plan/survey.h"

#include <math.h>
#include <string.h>

enum { ORDERS = 4 };
/* The fraction of the budget that pieces are sized to leave for the interpolant's remainder. */
static const double REMAINDER_FRACTION = 0.1;
/* One survey is trusted to widen or, for the remainder, to narrow a piece by this factor. */
static const double TRUST = 4;

/* A number for each derivative of an output, by its order in each input. */
typedef double by_derivative[ORDERS][ORDERS];

struct surveyor {
    const plan *plan;
    const double *budget;
    unsigned order;
    patch *patch;
    /* Each mode as a polynomial, [mode][power], in a variable that runs from -1/2 to 1/2. */
    double powers[PATCH_NODES][PATCH_NODES];
    double peak[ORDERS][PATCH_NODES]; /* of each derivative of each mode */
    /* [Q]: the error allowed, by the last survey; and this one's largest errors and magnitudes. */
    by_derivative *allowed, *worst, *size;
};

static void tabulate_modes(surveyor *s) {
    double chebyshev[PATCH_NODES][PATCH_NODES] = {{1}, {0, 2}}, at_one[ORDERS][PATCH_NODES];
    for (unsigned j = 0; j < PATCH_NODES; j++) {
        for (unsigned i = 0; i <= j; i++) {
            if (j >= 2)
                chebyshev[j][i] = (i ? 4 * chebyshev[j - 1][i - 1] : 0) - chebyshev[j - 2][i];
            s->powers[j][i] = chebyshev[j][i] - (j >= 2 ? chebyshev[j - 2][i] : 0);
        }
        at_one[0][j] = 1;
        s->peak[0][j] = j >= 2 ? 2 : 1;
        for (unsigned r = 1; r < ORDERS; r++) {
            at_one[r][j] = at_one[r - 1][j] * ((double)j * j - (r - 1) * (r - 1)) / (2 * r - 1);
            s->peak[r][j] = at_one[r][j] - (j >= 2 ? at_one[r][j - 2] : 0);
        }
    }
}

/* What a derivative's error is measured by. */
static double yardstick(const surveyor *s, size_t q, unsigned r, unsigned c) {
    const plan *p = s->plan;
    const double range = (p->ranges[q].high - p->ranges[q].low) / fabs(p->model->outputs[q].scale);
    return fmax(range, s->size[q][r][c]);
}

/* Each order of derivative may lose a quarter of the tolerance's digits. */
static void set_allowances(surveyor *s) {
    for (size_t q = 0; q < s->plan->model->output_count; q++)
        for (unsigned r = 0; r < ORDERS; r++)
            for (unsigned c = 0; r + c < ORDERS; c++) {
                const double fraction = pow(s->plan->tolerances[q], 1 - (r + c) / 4.0);
                s->allowed[q][r][c] = s->plan->model->outputs[q].scale == 0 ? INFINITY
                                      : r + c ? fraction * yardstick(s, q, r, c)
                                              : s->budget[q];
            }
}

surveyor *surveyor_create(const plan *p, const double *budget) {
    const size_t outputs = p->model->output_count;
    surveyor *s = ARENA_NEW(p->arena, 1, surveyor);
    *s = (surveyor){.plan = p,
                    .budget = budget,
                    .order = (unsigned)plan_order(p),
                    .patch = patch_create(p),
                    .allowed = ARENA_NEW(p->arena, outputs, by_derivative),
                    .worst = ARENA_NEW(p->arena, outputs, by_derivative),
                    .size = ARENA_NEW(p->arena, outputs, by_derivative)};
    tabulate_modes(s);
    set_allowances(s);
    return s;
}

/* The least degree of a piece that keeps a product of modes. */
static unsigned least_degree(unsigned j, unsigned k) {
    return (j >= 2 ? j : 0) + (k >= 2 ? k : 0);
}

/* Weighs what pieces of each degree would drop from the patch, in the derivative of orders r and c.
   That shrinks like a power of the piece's width, and is blamed on the axes by the modes' degrees.
 */
static void weigh(surveyor *s, const pieces *t, size_t q, unsigned r, unsigned c,
                  demand *const at[AXES]) {
    const patch *x = s->patch;
    const double widths[AXES] = {at[0]->side.high - at[0]->side.low,
                                 at[1]->side.high - at[1]->side.low};
    const double rate = pow(2 / widths[0], r) * pow(2 / widths[1], c);
    /* Indexed by the least degree that keeps a mode, and later summed from each degree up. */
    double dropped[MAX_PIECE_DEGREE + 2][AXES] = {{0}};
    for (unsigned j = r; j < x->nodes[0]; j++)
        for (unsigned k = c; k < x->nodes[1]; k++) {
            const double size = fabs(x->modes[q][j][k]) * s->peak[r][j] * s->peak[c][k] * rate;
            const unsigned needed = least_degree(j, k);
            double *blame = dropped[needed <= MAX_PIECE_DEGREE ? needed : MAX_PIECE_DEGREE + 1];
            if (j == r && k == c)
                s->size[q][r][c] = fmax(s->size[q][r][c], size);
            if (needed > 0) {
                blame[0] += size * j / (j + k);
                blame[1] += size * k / (j + k);
            }
        }
    const double allowed = s->allowed[q][r][c] / (double)t->inputs;
    double error = 0;
    for (size_t a = 0; a < t->inputs; a++) {
        const double remainder = r + c ? 0 : x->remainder[q][a];
        const double resolving = pow(remainder / (REMAINDER_FRACTION * allowed), 1.0 / PATCH_NODES);
        const double least = fmin(fmax(resolving, 1 / TRUST), TRUST);
        for (unsigned degree = MAX_PIECE_DEGREE; degree >= r + c && degree > 0; degree--) {
            const double factor = pow(dropped[degree + 1][a] / allowed, 1.0 / (degree + 1 - r - c));
            at[a]->density[degree] = fmax(at[a]->density[degree], fmax(factor, least) / widths[a]);
            dropped[degree][a] += dropped[degree + 1][a];
        }
        error += dropped[t->degree + 1][a] + remainder;
    }
    s->worst[q][r][c] = fmax(s->worst[q][r][c], isnan(error) ? INFINITY : error);
}

static void write_row(const surveyor *s, const pieces *t, size_t q, double *row) {
    for (unsigned i = t->degree + 1; i-- > 0;)
        for (unsigned l = pieces_top(t, i) + 1; l-- > 0; row++)
            for (unsigned j = i; j <= t->degree; j += 2)
                for (unsigned k = l; k <= pieces_top(t, j); k += 2)
                    *row += s->patch->modes[q][j][k] * s->powers[j][i] * s->powers[k][l];
}

static demand *list_sides(arena *a, const piece_axis *axis) {
    demand *demands = ARENA_NEW(a, axis->first[axis->cells], demand);
    for (size_t cell = 0; cell < axis->cells; cell++) {
        const size_t count = axis->first[cell + 1] - axis->first[cell];
        const double width = 2 / (double)(axis->cells * count);
        for (size_t k = 0; k < count; k++) {
            const double low = (double)(cell * count + k) * width - 1;
            demands[axis->first[cell] + k].side = (interval){low, low + width};
        }
    }
    return demands;
}

static bool record_errors(surveyor *s, pieces *t) {
    bool passed = true;
    set_allowances(s);
    t->proven = s->patch->proven;
    t->error = ARENA_NEW(s->plan->arena, s->plan->model->output_count, double);
    for (size_t q = 0; q < s->plan->model->output_count; q++) {
        t->error[q] = s->worst[q][0][0];
        for (unsigned r = 0; r < ORDERS; r++)
            for (unsigned c = 0; r + c < ORDERS; c++) {
                const double worst = s->worst[q][r][c];
                passed = passed && isfinite(worst) && worst <= s->allowed[q][r][c];
                if (r + c == 1)
                    t->slope_error = fmax(t->slope_error, worst / yardstick(s, q, r, c));
            }
    }
    return passed;
}

survey surveyor_run(surveyor *s, pieces *t) {
    arena *a = s->plan->arena;
    const size_t outputs = s->plan->model->output_count, length = t->length;
    survey found = {.count = {pieces_along(t, 0), pieces_along(t, 1)},
                    .demands = {list_sides(a, &t->axes[0]), list_sides(a, &t->axes[1])}};
    memset(s->worst, 0, outputs * sizeof *s->worst);
    memset(s->size, 0, outputs * sizeof *s->size);
    t->coefficients = ARENA_NEW(a, pieces_count(t) * outputs * length, double);
    for (size_t k = 0; k < pieces_count(t); k++) {
        demand *const at[AXES] = {&found.demands[0][k / found.count[1]],
                                  &found.demands[1][k % found.count[1]]};
        patch_expand(s->patch, (interval[]){at[0]->side, at[1]->side});
        for (size_t q = 0; q < outputs; q++) {
            write_row(s, t, q, t->coefficients + (k * outputs + q) * length);
            for (unsigned r = 0; r <= s->order; r++)
                for (unsigned c = 0; r + c <= s->order && c < s->patch->nodes[1]; c++)
                    weigh(s, t, q, r, c, at);
        }
    }
    found.passed = record_errors(s, t);
    return found;
}
