#include "plan/neurons.h"

#include "plan/budget.h"
#include "plan/tree.h"

#include <math.h>

/* What a second loop over neurons costs, in multiply-adds. */
static const double SPLIT_COST = 12;

/* Keeps the neurons listed, in that order. */
static void keep(const plan *p, neurons *net, size_t outputs, const size_t *listed, size_t count) {
    const size_t terms = net->inner.terms->count, width = net->inner.count;
    double *inner = ARENA_NEW(p->arena, count * terms, double);
    double *outer = ARENA_NEW(p->arena, outputs * count, double);
    for (size_t n = 0; n < count; n++) {
        for (size_t m = 0; m < terms; m++)
            inner[n * terms + m] = net->inner.coefficients[m * width + listed[n]];
        for (size_t j = 0; j < outputs; j++)
            outer[j * count + n] = net->outer[j * width + listed[n]];
    }
    net->inner = series_create(p->arena, net->inner.terms, count, inner);
    net->outer = outer;
}

/* A neuron that hardly moves, being saturated, flat or of no weight, becomes a constant. */
static void drop_neurons(const plan *p, part_plan *part, neurons *net) {
    const size_t width = net->inner.count, outputs = part->part->shape.outputs;
    const interval *ranges = range_enclose(p->arena, &net->inner, p->epsilon);
    size_t *kept = ARENA_NEW(p->arena, width, size_t), count = 0;
    for (size_t n = 0; n < width; n++) {
        const double low = tanh(ranges[n].low), high = tanh(ranges[n].high);
        const bool only_one_left = n + 1 == width && count == 0;
        if (only_one_left ||
            !budget_spend(part, BUDGET_NEURON_FRACTION, (high - low) / 2, net->outer + n, width))
            kept[count++] = n;
        else
            for (size_t j = 0; j < outputs; j++)
                part->constant[j] += net->outer[j * width + n] * (high + low) / 2;
    }
    keep(p, net, outputs, kept, count);
}

/* Orders the neurons by bound and splits them in two, if a cheaper form for the milder ones pays.
 */
static void choose_forms(const plan *p, neurons *net, size_t outputs, double *bounds,
                         double error) {
    const size_t width = net->inner.count;
    const size_t *order = budget_rank(p->arena, bounds, width);
    net->mild = net->general = tanh_choose(bounds[order[width - 1]], error, p->single);
    double best = SPLIT_COST;
    const size_t step = width < 6 ? 1 : 3 * (width / 24 + 1); /* whole tiles, and few trials */
    for (size_t count = step; count < width; count += step) {
        const tanh_form mild = tanh_choose(bounds[order[count - 1]], error, p->single);
        const double saving = (double)count * (tanh_cost(&net->general) - tanh_cost(&mild));
        if (saving > best) {
            best = saving;
            net->mild = mild;
            net->mild_count = count;
        }
    }
    if (net->mild_count)
        keep(p, net, outputs, order, width);
}

void neurons_plan(const plan *p, part_plan *part) {
    const supn_shape *shape = &part->part->shape;
    neurons *net = ARENA_NEW(p->arena, 1, neurons);
    net->inner = series_create(p->arena, &shape->indices, shape->width, part->part->parameters);
    net->outer = part->part->parameters + shape->width * shape->indices.count;
    drop_neurons(p, part, net);
    /* The outer weights bound the gains, since tanh' <= 1. */
    net->inner = budget_drop_terms(p, part, BUDGET_TERM_FRACTION, &net->inner, net->outer);

    const size_t width = net->inner.count;
    const interval *ranges = range_enclose(p->arena, &net->inner, p->epsilon);
    double *bounds = ARENA_NEW(p->arena, width, double);
    double *reach = ARENA_NEW(p->arena, shape->outputs, double); /* sum of |c tanh z| */
    for (size_t n = 0; n < width; n++) {
        bounds[n] = fmax(fabs(ranges[n].low), fabs(ranges[n].high));
        for (size_t j = 0; j < shape->outputs; j++)
            reach[j] += fabs(net->outer[j * width + n]) * tanh(bounds[n]);
    }
    const double rounding = tanh_rounding(p->single);
    choose_forms(p, net, shape->outputs, bounds, fmax(rounding, budget_left(part, reach)));
    const double error = fmax(net->mild.error, net->general.error);
    if (error > rounding)
        budget_spend(part, 1, error, reach, 1);
    net->may_fuse = tanh_may_fuse(&net->mild, net->outer, shape->outputs * width, p->single) &&
                    tanh_may_fuse(&net->general, net->outer, shape->outputs * width, p->single);
    part->series = &net->inner;
    part->details = net;

    const size_t terms = net->inner.terms->count;
    part->cost = tree_cost(&net->inner) + (double)(width * shape->outputs) +
                 (double)net->mild_count * tanh_cost(&net->mild) +
                 (double)(width - net->mild_count) * tanh_cost(&net->general);
    budget_note_remains(p, part, "neurons", width, terms);
}
