/* Changing q and p to q' and p' moves q tanh p by at most |q - q'| + |q| |p - p'|, since neither
   tanh nor its slope exceeds 1. So an upper bound on each |q_n| prices every shortcut. */
#include "plan/gates.h"

#include "plan/budget.h"
#include "plan/tree.h"

#include <math.h>
#include <string.h>

/* The part's polynomials, with only the gates that are listed. Each other gate n is taken to be the
   constant middle[n], so that its factors join the q_0. */
static gates keep(const plan *p, const supn_part *part, const bool *listed, const double *middle) {
    const supn_shape *shape = &part->shape;
    const size_t terms = shape->indices.count, bytes = terms * sizeof(double);
    size_t width = 0;
    for (size_t n = 0; n < shape->width; n++)
        width += listed[n];
    const size_t count = shape->outputs * (width + 1) + width;
    double *weights = ARENA_NEW(p->arena, count * terms, double), *next = weights;
    for (size_t j = 0; j < shape->outputs; j++, next += terms) {
        const double *factor = part->parameters + (shape->width + j * (shape->width + 1)) * terms;
        double *ungated = memcpy(next + width * terms, factor, bytes);
        for (size_t n = 0; n < shape->width; n++) {
            factor += terms;
            if (listed[n])
                next = (double *)memcpy(next, factor, bytes) + terms;
            for (size_t m = 0; m < terms && !listed[n]; m++)
                ungated[m] += middle[n] * factor[m];
        }
    }
    for (size_t n = 0; n < shape->width; n++)
        if (listed[n])
            next = (double *)memcpy(next, part->parameters + n * terms, bytes) + terms;
    return (gates){width, series_create(p->arena, &shape->indices, count, weights), .form = {0}};
}

static double magnitude(interval range) {
    return fmax(fabs(range.low), fabs(range.high));
}

/* [outputs][width]: bounds on the |q_n|, from the ranges of all the polynomials. */
static double *factor_sizes(const plan *p, const gates *g, size_t outputs, const interval *ranges) {
    double *sizes = ARENA_NEW(p->arena, outputs * g->width, double);
    for (size_t j = 0; j < outputs; j++)
        for (size_t n = 0; n < g->width; n++)
            sizes[j * g->width + n] = magnitude(ranges[j * (g->width + 1) + n]);
    return sizes;
}

/* Unlists each gate that hardly moves or has hardly any factor, and says whether there was one. */
static bool drop_gates(const plan *p, part_plan *part, const gates *g, const interval *ranges,
                       bool *listed, double *middle) {
    const double *sizes = factor_sizes(p, g, part->part->shape.outputs, ranges);
    size_t left = g->width;
    for (size_t n = 0; n < g->width && left > 1; n++) {
        const interval argument = ranges[gates_first_argument(g) + n];
        const double low = tanh(argument.low), high = tanh(argument.high);
        middle[n] = (high + low) / 2;
        listed[n] =
            !budget_spend(part, BUDGET_NEURON_FRACTION, (high - low) / 2, sizes + n, g->width);
        left -= !listed[n];
    }
    return left < g->width;
}

/* Says whether any term was dropped. */
static bool drop_terms(const plan *p, part_plan *part, gates *g, const interval *ranges) {
    if (p->options->tolerance == 0)
        return false;
    const size_t outputs = part->part->shape.outputs, count = g->polynomials.count;
    const double *sizes = factor_sizes(p, g, outputs, ranges);
    double *gain = ARENA_NEW(p->arena, outputs * count, double);
    for (size_t j = 0; j < outputs; j++) {
        for (size_t n = 0; n <= g->width; n++)
            gain[j * count + j * (g->width + 1) + n] = 1;
        memcpy(gain + j * count + gates_first_argument(g), sizes + j * g->width,
               g->width * sizeof *gain);
    }
    const series before = g->polynomials;
    g->polynomials = budget_drop_terms(p, part, BUDGET_TERM_FRACTION, &before, gain);
    /* The constant term keeps its row even when it is dropped. */
    return g->polynomials.terms->count < before.terms->count || before.terms->count == 1;
}

static void choose_form(const plan *p, part_plan *part, gates *g, const interval *ranges) {
    const size_t outputs = part->part->shape.outputs;
    const double *sizes = factor_sizes(p, g, outputs, ranges);
    double *reach = ARENA_NEW(p->arena, outputs, double); /* sum of |q tanh p| */
    double widest = 0;
    for (size_t n = 0; n < g->width; n++) {
        const double bound = magnitude(ranges[gates_first_argument(g) + n]);
        widest = fmax(widest, bound);
        for (size_t j = 0; j < outputs; j++)
            reach[j] += sizes[j * g->width + n] * tanh(bound);
    }
    const double rounding = tanh_rounding(p->single);
    g->form = tanh_choose(widest, fmax(rounding, budget_left(part, reach)), p->single);
    if (g->form.error > rounding)
        budget_spend(part, 1, g->form.error, reach, 1);
}

void gates_plan(const plan *p, part_plan *part) {
    const supn_shape *shape = &part->part->shape;
    bool *listed = ARENA_NEW(p->arena, shape->width, bool);
    double *middle = ARENA_NEW(p->arena, shape->width, double);
    for (size_t n = 0; n < shape->width; n++)
        listed[n] = true;
    gates *g = ARENA_NEW(p->arena, 1, gates);
    *g = keep(p, part->part, listed, middle);
    const interval *ranges = range_enclose(p->arena, &g->polynomials, p->epsilon);
    if (drop_gates(p, part, g, ranges, listed, middle)) {
        *g = keep(p, part->part, listed, middle);
        ranges = range_enclose(p->arena, &g->polynomials, p->epsilon);
    }
    if (drop_terms(p, part, g, ranges))
        ranges = range_enclose(p->arena, &g->polynomials, p->epsilon);
    choose_form(p, part, g, ranges);
    part->series = &g->polynomials;
    part->kept_jets = g->width + 1;
    part->details = g;

    const size_t terms = g->polynomials.terms->count;
    part->cost = tree_cost(&g->polynomials) + (double)gates_first_argument(g) +
                 (double)g->width * tanh_cost(&g->form);
    budget_note_remains(p, part, "gates", g->width, terms);
}
