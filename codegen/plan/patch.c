/* Samples alone could miss a narrow spike, so the remainder is bounded from the weights. If g is
   analytic and at most M inside the Bernstein ellipse of radius rho, its interpolant of degree n is
   off by at most 4 M rho^-n / (rho - 1). The polynomials of a neuron or a gate, expanded again on
   the patch, give M. MLPs and KANs have no such polynomial; their remainder is estimated from the
   last modes. */
#include "plan/patch.h"

#include "families/families.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { DEGREE = PATCH_NODES - 1, MAX_LENGTH = 64, ESTIMATING_MODES = 4 };
static const double RADII[] = {1.5, 2, 2.5, 3, 4, 6, 10, 20};
static const double LEBESGUE = 2.81; /* of interpolation at PATCH_NODES extrema */
static const double NEGLIGIBLE = 1e-22;

typedef double samples[PATCH_NODES][PATCH_NODES];

/* T_m(t) along one side, as Chebyshev series in u. */
typedef struct restriction {
    unsigned degree; /* the largest m */
    size_t length;   /* of the longest series */
    double (*of)[MAX_LENGTH];
} restriction;

typedef struct patch_work {
    const plan *plan;
    series *series; /* [parts]: no terms for a part that has none */
    restriction along[AXES];
    double (*halfway)[MAX_LENGTH]; /* [degree in the second input]: series in the first u */
    double local[MAX_LENGTH][MAX_LENGTH];
    double chebyshev[MAX_LENGTH][PATCH_NODES]; /* T_j at each node */
    samples analysis;                          /* the matrix from values at the nodes to modes */
    double real[SUPN_LENGTH(RADII)][MAX_LENGTH], imaginary[SUPN_LENGTH(RADII)][MAX_LENGTH];
    double *v, *jets; /* for the reference */
} patch_work;

static void tabulate_constants(patch_work *w) {
    for (unsigned j = 0; j < MAX_LENGTH; j++) {
        for (unsigned i = 0; i < PATCH_NODES; i++)
            w->chebyshev[j][i] = cos(M_PI * (j * i % (2 * DEGREE)) / DEGREE);
        for (size_t r = 0; r < SUPN_LENGTH(RADII); r++) { /* the reach of T_j on each ellipse */
            w->real[r][j] = cosh(j * log(RADII[r]));
            w->imaginary[r][j] = sinh(j * log(RADII[r]));
        }
    }
    for (unsigned j = PATCH_NODES; j-- > 0;)
        for (unsigned i = 0; i < PATCH_NODES; i++)
            w->analysis[j][i] =
                w->chebyshev[j][i] * (i % DEGREE ? 2 : 1) * (j % DEGREE ? 1 : 0.5) / DEGREE +
                (j + 2 < PATCH_NODES ? w->analysis[j + 2][i] : 0);
}

patch *patch_create(const plan *p) {
    arena *a = p->arena;
    const supn_model *model = p->model;
    patch_work *w = ARENA_NEW(a, 1, patch_work);
    patch *x = ARENA_NEW(a, 1, patch);
    *x = (patch){.nodes = {PATCH_NODES, model->input_count > 1 ? PATCH_NODES : 1},
                 .modes = arena_allocate(a, model->output_count, sizeof *x->modes),
                 .remainder = arena_allocate(a, model->output_count, sizeof *x->remainder),
                 .proven = true,
                 .work = w};
    w->plan = p;
    w->series = ARENA_NEW(a, model->part_count, series);
    size_t jets = 0;
    for (size_t k = 0; k < model->part_count; k++) {
        const supn_part *part = &model->parts[k];
        if (p->parts[k].family->form == FORM_OTHER) {
            x->proven = false;
            jets += part->family->work_jets(&part->shape);
            continue;
        }
        const size_t count = p->parts[k].family->form == FORM_TANH_OF_SERIES
                                 ? part->shape.width
                                 : supn_part_parameter_count(part) / part->shape.indices.count;
        w->series[k] = series_create(a, &part->shape.indices, count, part->parameters);
        for (size_t i = 0; i < model->input_count; i++) {
            const unsigned degree = supn_index_set_max_degree(w->series[k].terms, i);
            w->along[i].degree = degree > w->along[i].degree ? degree : w->along[i].degree;
        }
    }
    for (size_t i = 0; i < AXES; i++)
        w->along[i].of = arena_allocate(a, w->along[i].degree + 2, sizeof *w->along[i].of);
    w->halfway = arena_allocate(a, w->along[1].degree + 1, sizeof *w->halfway);
    w->v = ARENA_NEW(a, model->output_count, double);
    w->jets = ARENA_NEW(a, jets + 1, double);
    tabulate_constants(w);
    return x;
}

/* By T_(m+1) = 2 t T_m - T_(m-1), where t = middle + half u and 2 u T_j = T_(j+1) + T_|j-1|. False
   if the side is too long for series of MAX_LENGTH. */
static bool restrict_to(restriction *r, interval side) {
    const double middle = (side.high + side.low) / 2, half = (side.high - side.low) / 2;
    memset(r->of, 0, (r->degree + 2) * sizeof *r->of);
    r->of[0][0] = 1;
    r->of[1][0] = middle;
    r->of[1][1] = half;
    r->length = r->degree ? 2 : 1;
    for (unsigned m = 1; m < r->degree; m++) {
        if (r->length == MAX_LENGTH)
            return false;
        const double *now = r->of[m], *before = r->of[m - 1];
        double *next = r->of[m + 1];
        for (size_t j = 0; j < r->length; j++) {
            next[j] += 2 * middle * now[j] - before[j];
            next[j + 1] += half * now[j];
            next[j ? j - 1 : 1] += half * now[j];
        }
        if (fabs(next[r->length]) > NEGLIGIBLE)
            r->length++;
        else
            next[r->length] = 0;
    }
    return true;
}

/* sum[0..count - 1] += factor row[0..count - 1] */
static void add_row(size_t count, double factor, const double *restrict row, double *restrict sum) {
    for (size_t k = 0; k < count; k++)
        sum[k] += factor * row[k];
}

/* Sets w->local to the n-th polynomial's series on the patch, and z to its values. */
static void expand_polynomial(const patch *x, const series *s, size_t n, samples z) {
    patch_work *w = x->work;
    const restriction *first = &w->along[0], *second = &w->along[1];
    memset(w->halfway, 0, (second->degree + 1) * sizeof *w->halfway);
    for (size_t m = 0; m < s->terms->count; m++)
        add_row(first->length, s->coefficients[m * s->count + n], first->of[series_degree(s, m, 0)],
                w->halfway[s->terms->dimension > 1 ? series_degree(s, m, 1) : 0]);
    memset(z, 0, sizeof(samples));
    for (size_t j = 0; j < first->length; j++) {
        double line[PATCH_NODES] = {0};
        memset(w->local[j], 0, second->length * sizeof(double));
        for (unsigned m = 0; m <= second->degree; m++)
            add_row(second->length, w->halfway[m][j], second->of[m], w->local[j]);
        for (size_t k = 0; k < second->length; k++)
            add_row(x->nodes[1], w->local[j][k], w->chebyshev[k], line);
        for (size_t i = 0; i < PATCH_NODES; i++)
            add_row(x->nodes[1], w->chebyshev[j][i], line, z[i]);
    }
}

/* How far from some constant tanh z can be, where z is within `reach` of the real `centre`, and
   within `height` of the real line. */
static double tanh_swing(double centre, double reach, double height) {
    const double farthest = fabs(centre) + reach, nearest = fabs(centre) - reach;
    double swing = height < M_PI_4 ? 1 : height < M_PI_2 ? tan(height) : INFINITY;
    if (farthest < M_PI_4)
        swing = tan(farthest);
    return nearest > 0 ? fmin(swing, 2 / expm1(2 * nearest)) : swing;
}

/* Bounds on a polynomial as one input leaves the real line, and the other stays on the patch. */
typedef struct extent {
    double centre, spread; /* on the patch, it is within `spread` of `centre` */
    double reach[SUPN_LENGTH(RADII)], height[SUPN_LENGTH(RADII)]; /* on each ellipse */
    double error;                                                 /* of interpolating it */
    bool moves;                                                   /* with that input */
} extent;

static extent local_extent(const patch_work *w, size_t axis) {
    extent e = {.centre = w->local[0][0]};
    for (size_t j = 0; j < w->along[axis].length; j++) {
        double size = 0; /* of the terms of this degree along the axis */
        for (size_t k = j == 0; k < w->along[1 - axis].length; k++)
            size += fabs(axis ? w->local[k][j] : w->local[j][k]);
        e.spread += size;
        e.error += j > DEGREE ? 2 * size : 0;
        e.moves |= j > 0 && size != 0;
        for (size_t r = 0; r < SUPN_LENGTH(RADII); r++) {
            e.reach[r] += size * w->real[r][j];
            e.height[r] += size * w->imaginary[r][j];
        }
    }
    return e;
}

/* A bound on the error of interpolating q tanh z along one axis. That is c q + q (tanh z - c),
   where tanh_swing's constant c is at most 1 in size. */
static double product_error(const patch_work *w, const extent *q, const extent *z) {
    if (!z->moves)
        return q->error;
    const double size = fabs(q->centre);
    double error = (1 + LEBESGUE) * (size + q->spread) * tanh_swing(z->centre, z->spread, 0);
    for (size_t r = 0; r < SUPN_LENGTH(RADII) && error > 0; r++) {
        const double decay = w->real[r][DEGREE] + w->imaginary[r][DEGREE]; /* rho^n */
        const double most = (size + q->reach[r]) * tanh_swing(z->centre, z->reach[r], z->height[r]);
        error = fmin(error, 4 * most / decay / (RADII[r] - 1));
    }
    return q->error + error;
}

/* A bound on the error of interpolating w->local, or its tanh, along one axis. */
static double interpolation_error(const patch_work *w, size_t axis, bool through_tanh) {
    const extent z = local_extent(w, axis);
    return through_tanh ? product_error(w, &(extent){.centre = 1}, &z) : z.error;
}

/* Adds the values of a gated SUPN to x->modes, and their remainder. */
static void add_gated(patch *x, const supn_part *part, const series *s) {
    const size_t width = part->shape.width;
    for (size_t n = 0; n <= width; n++) {
        samples gate, factor;
        extent arguments[AXES] = {{0}}; /* q_0 has no gate, which is like one that does not move */
        if (n > 0)
            expand_polynomial(x, s, n - 1, gate);
        for (size_t a = 0; a < AXES && n > 0; a++)
            arguments[a] = local_extent(x->work, a);
        for (size_t i = 0; i < PATCH_NODES; i++)
            for (size_t k = 0; k < x->nodes[1]; k++)
                gate[i][k] = n > 0 ? tanh(gate[i][k]) : 1;
        for (size_t j = 0; j < part->shape.outputs; j++) {
            const size_t q = part->outputs[j];
            expand_polynomial(x, s, width + j * (width + 1) + n, factor);
            for (size_t i = 0; i < PATCH_NODES; i++)
                for (size_t k = 0; k < x->nodes[1]; k++)
                    x->modes[q][i][k] += factor[i][k] * gate[i][k];
            for (size_t a = 0; a < AXES; a++) {
                const extent own = local_extent(x->work, a);
                x->remainder[q][a] +=
                    product_error(x->work, &own, &arguments[a]) * (a ? LEBESGUE : 1);
            }
        }
    }
}

/* Adds the values of a SUPN or a polynomial to x->modes, and their remainder. */
static void add_series(patch *x, const supn_part *part, const series *s) {
    const bool has_neurons =
        family_compiler_for(x->work->plan->arena, part->family)->form == FORM_TANH_OF_SERIES;
    const double *outer = part->parameters + s->count * part->shape.indices.count;
    for (size_t n = 0; n < s->count; n++) {
        samples z;
        expand_polynomial(x, s, n, z);
        for (size_t i = 0; i < PATCH_NODES && has_neurons; i++)
            for (size_t k = 0; k < x->nodes[1]; k++)
                z[i][k] = tanh(z[i][k]);
        /* The second axis's error passes through the first's interpolation. */
        const double errors[AXES] = {interpolation_error(x->work, 0, has_neurons),
                                     interpolation_error(x->work, 1, has_neurons) * LEBESGUE};
        for (size_t j = 0; j < part->shape.outputs; j++) {
            const double weight = has_neurons ? outer[j * s->count + n] : j == n;
            for (size_t i = 0; i < PATCH_NODES && weight != 0; i++)
                add_row(x->nodes[1], weight, z[i], x->modes[part->outputs[j]][i]);
            add_row(AXES, fabs(weight), errors, x->remainder[part->outputs[j]]);
        }
    }
}

static void add_reference(patch *x, const supn_part *part, const interval sides[AXES]) {
    const patch_work *w = x->work;
    for (size_t i = 0; i < PATCH_NODES; i++)
        for (size_t k = 0; k < x->nodes[1]; k++) {
            double t[AXES] = {w->chebyshev[1][i], w->chebyshev[1][k]};
            for (size_t a = 0; a < AXES; a++)
                t[a] = (sides[a].low * (1 - t[a]) + sides[a].high * (1 + t[a])) / 2;
            memset(w->v, 0, part->shape.outputs * sizeof *w->v);
            part->family->evaluate(part, supn_jets_make(part->shape.inputs, 0), t, w->v, w->jets);
            for (size_t j = 0; j < part->shape.outputs; j++)
                x->modes[part->outputs[j]][i][k] += w->v[j];
        }
}

/* From an output's values to its modes, without those that are only rounding. */
static void analyse(patch *x, size_t q) {
    const patch_work *w = x->work;
    samples halfway = {{0}};
    double noise = 0;
    for (size_t i = 0; i < PATCH_NODES; i++) {
        for (size_t k = 0; k < x->nodes[1]; k++)
            noise = fmax(noise, 8 * DBL_EPSILON * fabs(x->modes[q][i][k]));
        for (size_t j = 0; j < PATCH_NODES; j++)
            add_row(x->nodes[1], w->analysis[j][i], x->modes[q][i], halfway[j]);
    }
    for (size_t j = 0; j < PATCH_NODES; j++)
        for (size_t k = 0; k < x->nodes[1]; k++) {
            double mode = x->nodes[1] > 1 ? 0 : halfway[j][0];
            for (size_t i = 0; i < PATCH_NODES && x->nodes[1] > 1; i++)
                mode += w->analysis[k][i] * halfway[j][i];
            x->modes[q][j][k] = mode = fabs(mode) <= noise ? 0 : mode;
            if (!x->proven && (j > k ? j : k) + ESTIMATING_MODES > DEGREE)
                x->remainder[q][k > j] += 8 * fabs(mode);
        }
}

void patch_expand(patch *x, const interval sides[AXES]) {
    patch_work *w = x->work;
    const supn_model *model = w->plan->model;
    memset(x->modes, 0, model->output_count * sizeof *x->modes);
    bool resolved = true;
    for (size_t a = 0; a < AXES; a++) {
        const bool fits = restrict_to(&w->along[a], sides[a]);
        resolved = resolved && fits;
        for (size_t q = 0; q < model->output_count; q++)
            x->remainder[q][a] = fits ? 0 : INFINITY;
    }
    for (size_t k = 0; k < model->part_count && resolved; k++)
        if (w->plan->parts[k].family->form == FORM_GATED)
            add_gated(x, &model->parts[k], &w->series[k]);
        else if (w->series[k].terms)
            add_series(x, &model->parts[k], &w->series[k]);
        else
            add_reference(x, &model->parts[k], sides);
    for (size_t q = 0; q < model->output_count; q++)
        analyse(x, q);
}

/* The coefficient of T_j in a sum of modes[0..degree]. */
static double chebyshev_coefficient(const double *modes, unsigned degree, unsigned j) {
    return modes[j] - (j + 2 <= degree ? modes[j + 2] : 0);
}

double patch_line_value(const double *modes, unsigned degree, double u) {
    double value = 0;
    for (unsigned j = 0; j <= degree; j++)
        value += chebyshev_coefficient(modes, degree, j) * cos(j * acos(u));
    return value;
}

void patch_line_narrow(double *modes, unsigned degree, interval part) {
    double of[PATCH_NODES + 1][MAX_LENGTH], narrowed[PATCH_NODES + 2] = {0};
    restrict_to(&(restriction){degree, 0, of}, part);
    for (unsigned j = 0; j <= degree; j++)
        add_row(degree + 1, chebyshev_coefficient(modes, degree, j), of[j], narrowed);
    for (unsigned j = degree + 1; j-- > 0;)
        modes[j] = narrowed[j] += narrowed[j + 2];
}
