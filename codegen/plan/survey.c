#include "plan/survey.h"

#include <math.h>
#include <string.h>

/* The fraction of the budget that pieces are sized to leave for the interpolant's remainder. */
static const double REMAINDER_FRACTION = 0.1;
/* One survey is trusted to widen or, for the remainder, to narrow a piece by this factor. */
static const double TRUST = 4;

/* A number for each derivative of an output, by its order in each input. */
typedef double by_derivative[DERIVATIVE_ORDERS][DERIVATIVE_ORDERS];

struct surveyor {
    const plan *plan;
    const double *budget;
    unsigned order;
    patch *patch;
    /* Each mode as a polynomial, [mode][power], in a variable that runs from -1/2 to 1/2. */
    double powers[PATCH_NODES][PATCH_NODES];
    double peak[DERIVATIVE_ORDERS][PATCH_NODES]; /* of each derivative of each mode */
    /* [Q]: the error allowed, by the last survey; and this one's largest errors and magnitudes. */
    by_derivative *allowed, *worst, *size;
};

static void tabulate_modes(surveyor *s) {
    double chebyshev[PATCH_NODES][PATCH_NODES] = {{1}, {0, 2}},
           at_one[DERIVATIVE_ORDERS][PATCH_NODES];
    for (unsigned j = 0; j < PATCH_NODES; j++) {
        for (unsigned i = 0; i <= j; i++) {
            if (j >= 2)
                chebyshev[j][i] = (i ? 4 * chebyshev[j - 1][i - 1] : 0) - chebyshev[j - 2][i];
            s->powers[j][i] = chebyshev[j][i] - (j >= 2 ? chebyshev[j - 2][i] : 0);
        }
        at_one[0][j] = 1;
        s->peak[0][j] = j >= 2 ? 2 : 1;
        for (unsigned r = 1; r < DERIVATIVE_ORDERS; r++) {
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
        for (unsigned r = 0; r < DERIVATIVE_ORDERS; r++)
            for (unsigned c = 0; r + c < DERIVATIVE_ORDERS; c++) {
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

static double width_of(const piece_fit *fit, size_t axis) {
    return fit->along[axis].side.high - fit->along[axis].side.low;
}

/* What turns a derivative of orders r and c on the piece into one by t. */
static double rate_of(const piece_fit *fit, unsigned r, unsigned c) {
    return pow(2 / width_of(fit, 0), r) * pow(2 / width_of(fit, 1), c);
}

/* Weighs what pieces of each degree would drop from the patch, in the derivative of orders r and c.
   That shrinks like a power of the piece's width, and is blamed on the axes by the modes' degrees.
 */
static void weigh(surveyor *s, size_t q, unsigned r, unsigned c, piece_fit *fit) {
    const patch *x = s->patch;
    const size_t inputs = s->plan->model->input_count;
    const double rate = rate_of(fit, r, c);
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
    const double allowed = s->allowed[q][r][c] / (double)inputs;
    double error = 0;
    for (size_t a = 0; a < inputs; a++) {
        const double remainder = r + c ? 0 : x->remainder[q][a];
        const double resolving = pow(remainder / (REMAINDER_FRACTION * allowed), 1.0 / PATCH_NODES);
        const double least = fmin(fmax(resolving, 1 / TRUST), TRUST);
        for (unsigned degree = MAX_PIECE_DEGREE; degree >= r + c && degree > 0; degree--) {
            const double factor = pow(dropped[degree + 1][a] / allowed, 1.0 / (degree + 1 - r - c));
            double *density = &fit->along[a].density[degree];
            *density = fmax(*density, fmax(factor, least) / width_of(fit, a));
            dropped[degree][a] += dropped[degree + 1][a];
        }
        error += dropped[fit->degree + 1][a] + remainder;
    }
    fit->errors[q][r][c] = isnan(error) ? INFINITY : error;
    if (error != 0)
        fit->load = fmax(fit->load, isfinite(error) ? error / s->allowed[q][r][c] : INFINITY);
}

piece_fit *surveyor_new_fit(const surveyor *s, unsigned degree) {
    arena *a = s->plan->arena;
    const size_t outputs = s->plan->model->output_count;
    piece_fit *fit = ARENA_NEW(a, 1, piece_fit);
    fit->degree = degree;
    fit->modes = ARENA_NEW(a, outputs * (degree + 1) * (degree + 1), double);
    fit->errors = ARENA_NEW(a, outputs, by_derivative);
    return fit;
}

void surveyor_fit(surveyor *s, const interval sides[AXES], piece_fit *fit) {
    patch_expand(s->patch, sides);
    fit->load = 0;
    for (size_t a = 0; a < AXES; a++)
        fit->along[a] = (demand){.side = sides[a]};
    for (size_t q = 0; q < s->plan->model->output_count; q++) {
        for (unsigned j = 0; j <= fit->degree; j++)
            memcpy(piece_mode(fit, q, j, 0), s->patch->modes[q][j],
                   (fit->degree + 1) * sizeof(double));
        for (unsigned r = 0; r <= s->order; r++)
            for (unsigned c = 0; r + c <= s->order && c < s->patch->nodes[1]; c++)
                weigh(s, q, r, c, fit);
    }
}

static void write_row(const surveyor *s, const pieces *t, const piece_fit *fit, size_t q,
                      double *row) {
    for (unsigned i = t->degree + 1; i-- > 0;)
        for (unsigned l = pieces_top(t, i) + 1; l-- > 0; row++)
            for (unsigned j = i; j <= t->degree; j += 2)
                for (unsigned k = l; k <= pieces_top(t, j); k += 2)
                    *row += *piece_mode(fit, q, j, k) * s->powers[j][i] * s->powers[k][l];
}

/* A bound on how far apart two fits of one piece are, in the derivative of orders r and c. */
static double distance(const surveyor *s, const piece_fit *fit, const piece_fit *other, size_t q,
                       unsigned r, unsigned c) {
    double sum = 0;
    for (unsigned j = r; j <= fit->degree; j++)
        for (unsigned k = c; k <= fit->degree; k++)
            sum += fabs(*piece_mode(fit, q, j, k) - *piece_mode(other, q, j, k)) * s->peak[r][j] *
                   s->peak[c][k];
    return sum * rate_of(fit, r, c);
}

void surveyor_begin(surveyor *s) {
    memset(s->worst, 0, s->plan->model->output_count * sizeof *s->worst);
    memset(s->size, 0, s->plan->model->output_count * sizeof *s->size);
}

void surveyor_enter(surveyor *s, pieces *t, size_t position, const piece_fit *fit,
                    const piece_fit *joined) {
    const size_t outputs = s->plan->model->output_count;
    if (position == 0)
        t->coefficients = ARENA_NEW(s->plan->arena, t->count * outputs * t->length, double);
    for (size_t q = 0; q < outputs; q++) {
        write_row(s, t, joined, q, t->coefficients + (position * outputs + q) * t->length);
        for (unsigned r = 0; r <= s->order; r++)
            for (unsigned c = 0; r + c <= s->order; c++)
                s->worst[q][r][c] = fmax(
                    s->worst[q][r][c],
                    fit->errors[q][r][c] + (joined == fit ? 0 : distance(s, fit, joined, q, r, c)));
    }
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

bool surveyor_end(surveyor *s, pieces *t) {
    bool passed = true;
    set_allowances(s);
    t->slope_error = 0;
    t->proven = s->patch->proven;
    t->error = ARENA_NEW(s->plan->arena, s->plan->model->output_count, double);
    for (size_t q = 0; q < s->plan->model->output_count; q++) {
        t->error[q] = s->worst[q][0][0];
        for (unsigned r = 0; r < DERIVATIVE_ORDERS; r++)
            for (unsigned c = 0; r + c < DERIVATIVE_ORDERS; c++) {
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
    survey found = {.count = {pieces_along(t, 0), pieces_along(t, 1)},
                    .demands = {list_sides(a, &t->axes[0]), list_sides(a, &t->axes[1])}};
    piece_fit *fit = surveyor_new_fit(s, t->degree);
    surveyor_begin(s);
    for (size_t k = 0; k < t->count; k++) {
        demand *const at[AXES] = {&found.demands[0][k / found.count[1]],
                                  &found.demands[1][k % found.count[1]]};
        surveyor_fit(s, (interval[]){at[0]->side, at[1]->side}, fit);
        surveyor_enter(s, t, k, fit, fit);
        for (size_t axis = 0; axis < AXES; axis++)
            for (unsigned degree = 0; degree <= MAX_PIECE_DEGREE; degree++)
                at[axis]->density[degree] =
                    fmax(at[axis]->density[degree], fit->along[axis].density[degree]);
    }
    found.passed = surveyor_end(s, t);
    return found;
}
