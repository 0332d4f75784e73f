#include "lower/expected.h"

#include "lower/jets.h"
#include "plan/splines.h"
#include "transforms/transforms.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    MANY_INSIDE = 8, /* the plan keeps this many samples clear of the faces */
    FEW_INSIDE = 3,  /* for a model with more than LARGE weights and results */
    LARGE = 2000,
    LEVELS = 3,  /* of each of several inputs; two inputs then have 9 combinations */
    LOOSER = 8,  /* how many times wider a rule may make a margin */
    OUTSIDE = 2, /* one point above the box, and one below */
    PROBES = 3,  /* of the rounding error at and near each point, since one may be lucky */
    SAFETY = 64, /* other compilers and vector units round differently from what was seen */
};
/* Distances in t: from the box to a point beyond it, and from one probe to the next. */
static const double beyond_box = 0.25, between_probes = 1e-4;

static double clamped(const supn_input *input, double x) {
    return fmin(fmax(x, input->min), input->max);
}

/* Moves input i of x beyond the box. Gives false, and leaves x as it is, if the precision has no
   number there. */
static bool move_outside(const lowering *l, size_t i, bool above, double *x) {
    const supn_input *input = &l->plan->model->inputs[i];
    const double face = above ? input->max : input->min;
    const double step =
        fmax(beyond_box * transform_input_stretch(input, face), 4 * l->plan->epsilon * fabs(face));
    const double moved = ir_rounded(l->module, above ? face + step : face - step);
    if (!isnormal(moved) || moved == ir_rounded(l->module, face))
        return false;
    x[i] = moved;
    return true;
}

static void release_evaluator(void *evaluator) {
    supn_evaluator_destroy(*(supn_evaluator **)evaluator);
}

/* The reference evaluator and the module's own code, which are run side by side to fill a point's
   row of results. */
typedef struct prober {
    const lowering *l;
    const expectation *e;
    supn_evaluator *within, *beyond;
    double *x, *exact, *found;
    double *unit; /* the natural size of each column at the point */
} prober;

/* An output's natural size is its transformed range, taken back to the user's units at the point.
   Each derivative has that times the weights of its inputs. */
static void find_units(const prober *r, const double *nearest) {
    const plan *p = r->l->plan;
    const size_t d = r->l->inputs, *first = r->e->first;
    for (size_t q = 0; q < r->l->outputs; q++) {
        const supn_output *output = &p->model->outputs[q];
        const double range = p->ranges[q].high - p->ranges[q].low;
        r->unit[q] = transform_output_stretch(output, r->exact[q]) *
                     (range > 0 ? range : fabs(output->scale));
    }
    for (int order = 1; order <= p->options->derivatives; order++)
        for (size_t lower = first[order - 1], c = first[order]; lower < first[order]; lower++)
            for (size_t i = 0; i < d; i++)
                r->unit[c++] =
                    r->unit[lower] / transform_input_stretch(&p->model->inputs[i], nearest[i]);
}

/* The output that a column of a row belongs to. */
static size_t output_of(const lowering *l, const expectation *e, size_t column) {
    const int order = (column >= e->first[1]) + (column >= e->first[2]);
    return (column - e->first[order]) / (lower_result_count(l, order) / l->outputs);
}

/* The reference has no bounds, so where one holds the code's value back, nothing is learned about
   rounding. The columns are taken backwards, so that the values are replaced last. */
static void ignore_held(const prober *r) {
    for (size_t c = r->e->columns; c-- > 0;) {
        const size_t q = output_of(r->l, r->e, c);
        const interval bounds = r->l->plan->bounds[q];
        if (isfinite(r->found[q]) && (r->found[q] == bounds.low || r->found[q] == bounds.high))
            r->found[c] = r->exact[c];
    }
}

/* Applies the bounds to a finished row, values last. Within its margin of a bound, a value may fall
   on either side, so its derivatives cannot be judged. */
static void bound_row(const lowering *l, const expectation *e, double *results, double *margin) {
    for (size_t c = e->columns; c-- > 0;) {
        const size_t q = output_of(l, e, c);
        const interval bounds = l->plan->bounds[q];
        const double past = fmax(bounds.low - results[q], results[q] - bounds.high);
        if (c == q)
            results[c] = fmin(fmax(results[c], bounds.low), bounds.high);
        else if (isfinite(past) && (margin[q] < 0 || fabs(past) <= margin[q]))
            margin[c] = -1;
        else if (past > 0)
            results[c] = 0;
    }
}

/* Runs the reference and the module at the point. A later probe runs them a little nearer to the
   middle of the box. */
static void run_probe(const prober *r, size_t point, int probe) {
    const lowering *l = r->l;
    const size_t *first = r->e->first;
    const int order = l->plan->options->derivatives;
    double nearest[SUPN_MAX_INPUTS];
    for (size_t i = 0; i < l->inputs; i++) {
        const supn_input *input = &l->plan->model->inputs[i];
        const double x = r->e->x[point * l->inputs + i];
        const double step =
            probe * between_probes * transform_input_stretch(input, clamped(input, x));
        const bool high = x > supn_input_from_unit(input, 0);
        r->x[i] = ir_rounded(l->module, high ? x - step : x + step);
        nearest[i] = clamped(input, r->x[i]);
    }
    double *dydx = order >= 1 ? r->exact + first[1] : NULL;
    double *d2ydx2 = order >= 2 ? r->exact + first[2] : NULL;
    supn_evaluator_run(r->within, nearest, r->exact, dydx, d2ydx2);
    find_units(r, nearest);
    if (point >= r->e->inside)
        supn_evaluator_run(r->beyond, r->x, r->exact, dydx, d2ydx2);
    const char *name = d2ydx2 ? "hessian" : dydx ? "jacobian" : "eval";
    ir_interpret(l->module, ir_find_function(l->module, name),
                 (double *[]){r->x, r->found, r->found + first[1], r->found + first[2]}, 1,
                 (size_t[4]){0});
    ignore_held(r);
}

/* Under the linear policy, a result beyond the box rests on derivatives of one order more. */
static int extra_order(const prober *r, size_t point) {
    return point >= r->e->inside && r->l->plan->options->outside == SUPN_OUTSIDE_LINEAR;
}

/* How many columns do not depend on which side of a spline's knot rounding puts x[D]. */
static size_t settled_columns(const prober *r, size_t point, const double *x) {
    const int order = splines_jump_order(r->l->plan, x, false) - extra_order(r, point);
    return order < MAX_ORDER ? r->e->first[order] : r->e->columns;
}

/* What a row's margins allow, in each column's units, for a narrow cell of a spline. The probes can
   miss that: on a face they all have the same t. A derivative of order n divides the rounding of
   the coefficients by the width n times, and the rounding of t moves any result by its size over
   the width. */
static void allow_for_cell(const prober *r, size_t point, const double *size, double *allowance) {
    enum { ROUNDINGS = 8 }; /* in epsilons, of a coefficient or of t */
    const plan *p = r->l->plan;
    const double width = splines_narrowest_cell(p, r->e->x + point * r->l->inputs);
    for (int order = 0; order <= p->options->derivatives && isfinite(width); order++)
        for (size_t c = r->e->first[order]; c < r->e->first[order + 1]; c++)
            allowance[c] = ROUNDINGS * p->epsilon *
                           (pow(width, -(order + extra_order(r, point))) + size[c] / width);
}

/* Fills the rows from..end - 1, with margins for what was seen there and before. `size` and `seen`
   keep each column's largest result and error so far, in its units. */
static void fill_rows(const prober *r, const selftest_record *record, size_t from, size_t end,
                      double *size, double *seen) {
    const plan *p = r->l->plan;
    const expectation *e = r->e;
    for (size_t k = from; k < end; k++)
        for (int probe = 0; probe < PROBES; probe++) {
            run_probe(r, k, probe);
            const size_t settled = settled_columns(r, k, r->x);
            for (size_t c = 0; c < settled; c++) {
                size[c] = fmax(size[c], fabs(r->exact[c]) / r->unit[c]);
                seen[c] = fmax(seen[c], fabs(r->found[c] - r->exact[c]) / r->unit[c]);
            }
            if (probe == 0) {
                memcpy(e->results + k * e->columns, r->exact, e->columns * sizeof(double));
                memcpy(e->margin + k * e->columns, r->unit, e->columns * sizeof(double));
            }
        }
    double *allowance = ARENA_NEW(p->arena, end * e->columns, double);
    for (size_t k = from; k < end; k++)
        allow_for_cell(r, k, size, allowance + k * e->columns);
    for (size_t at = from * e->columns; at < end * e->columns; at++) {
        const size_t c = at % e->columns;
        const double value = fabs(e->results[at]), unit = e->margin[at];
        double drift = SAFETY * unit *
                       (seen[c] + 4 * p->epsilon * (1 + size[c]) + size[c] * p->options->tolerance);
        /* For the values in the box and on its faces, the check took far more samples. */
        if (c < e->first[1] && !extra_order(r, at / e->columns)) {
            const double stretch = transform_output_stretch(&p->model->outputs[c], value);
            drift =
                16 * fmax(record->largest[c] * stretch, seen[c] * unit) + 2 * p->added[c] * stretch;
        }
        if (c >= e->first[1] || from > 0)
            drift += unit * allowance[at];
        e->margin[at] = drift + SAFETY * p->epsilon * value + 8 * (p->single ? FLT_MIN : DBL_MIN);
        /* A result near overflow cannot be judged. But a value or a slope that overflows within the
           box is kept, so that making its constant table fails and the model is refused. */
        const bool refused =
            from == 0 && c < e->first[2] && !isfinite(ir_rounded(r->l->module, value));
        if (!refused && !isfinite(ir_rounded(r->l->module, value + 4 * e->margin[at]))) {
            e->results[at] = 0;
            e->margin[at] = -1;
        }
    }
    for (size_t k = from; k < end; k++)
        for (size_t c = settled_columns(r, k, e->x + k * r->l->inputs); c < e->columns; c++)
            e->margin[k * e->columns + c] = -1;
}

/* Finds the rule of the given a that covers all of column c's margins, and gives the largest factor
   by which it widens one. */
static double fit_rule(const lowering *l, const expectation *e, size_t c, double a,
                       double rule[2]) {
    const double safe = 1 + 4 * l->plan->epsilon; /* so that rounding narrows no margin */
    const size_t end = e->points * e->columns;
    double b = 0, widening = 0;
    for (size_t at = c; at < end; at += e->columns)
        if (e->margin[at] > a)
            b = fmax(b, (e->margin[at] - a) / fmax(fabs(e->results[at]), DBL_MIN));
    for (size_t at = c; at < end; at += e->columns)
        widening = fmax(widening, (a + b * fabs(e->results[at])) / e->margin[at]);
    rule[0] = a * safe;
    rule[1] = b * safe;
    return b < 1 ? widening : INFINITY;
}

/* The least margin as a suits a column that spans decades, and the largest suits most others. */
static double *find_rules(const lowering *l, const expectation *e) {
    double *rules = ARENA_NEW(l->arena, 2 * e->columns, double);
    for (size_t c = 0; c < e->columns; c++) {
        double least = INFINITY, most = 0;
        for (size_t k = 0; k < e->points; k++) {
            least = fmin(least, e->margin[k * e->columns + c]);
            most = fmax(most, e->margin[k * e->columns + c]);
        }
        if (least <= 0)
            return NULL;
        const double a = fit_rule(l, e, c, least, rules + 2 * c) < most / least ? least : most;
        if (fit_rule(l, e, c, a, rules + 2 * c) > LOOSER)
            return NULL;
    }
    return rules;
}

static void choose_points(const lowering *l, expectation *e) {
    const size_t d = l->inputs;
    e->points = e->inside =
        splines_model_reads(l->plan->model) + e->columns > LARGE ? FEW_INSIDE : MANY_INSIDE;
    e->levels = d > 1 ? LEVELS : e->inside;
    e->coordinates = ARENA_NEW(l->arena, e->levels * d + OUTSIDE, double);
    memcpy(e->coordinates, l->plan->sample_x, e->levels * d * sizeof(double));
    e->x = ARENA_NEW(l->arena, (e->inside + OUTSIDE) * d, double);
    for (size_t k = 0; k < e->inside + OUTSIDE; k++)
        for (size_t i = 0; i < d; i++)
            e->x[k * d + i] = e->coordinates[(k + k / e->levels * i) % e->levels * d + i];
    for (int above = 1; above >= 0; above--) {
        const size_t i = above ? 0 : d - 1, outside = e->points - e->inside;
        if (!move_outside(l, i, above, e->x + e->points * d))
            continue;
        e->moved[outside] = i;
        e->coordinates[e->levels * d + outside] = e->x[e->points++ * d + i];
    }
}

expectation expectation_create(const lowering *l, const selftest_record *record) {
    const plan *p = l->plan;
    const int order = p->options->derivatives;
    expectation e = {0};
    for (int k = 0; k <= 2; k++)
        e.columns = e.first[k + 1] = e.first[k] + (k <= order ? lower_result_count(l, k) : 0);
    choose_points(l, &e);
    e.results = ARENA_NEW(l->arena, e.points * e.columns, double);
    e.margin = ARENA_NEW(l->arena, e.points * e.columns, double);

    supn_evaluator **beyond = arena_own(l->arena, sizeof(void *), release_evaluator);
    const bool linear = p->options->outside == SUPN_OUTSIDE_LINEAR;
    arena_check(l->arena, supn_evaluator_create(p->model, order,
                                                linear ? SUPN_OUTSIDE_LINEAR : SUPN_OUTSIDE_CLAMP,
                                                beyond, l->arena->error));
    const prober r = {l,
                      &e,
                      plan_reference(p, order),
                      *beyond,
                      ARENA_NEW(l->arena, l->inputs, double),
                      ARENA_NEW(l->arena, e.columns, double),
                      ARENA_NEW(l->arena, e.columns, double),
                      ARENA_NEW(l->arena, e.columns, double)};
    double *size = ARENA_NEW(l->arena, e.columns, double);
    double *seen = ARENA_NEW(l->arena, e.columns, double);
    fill_rows(&r, record, 0, e.inside, size, seen);
    fill_rows(&r, record, e.inside, e.points, size, seen);
    for (size_t k = 0; k < e.points; k++)
        bound_row(l, &e, e.results + k * e.columns, e.margin + k * e.columns);
    e.rules = find_rules(l, &e);
    return e;
}
