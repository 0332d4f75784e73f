#include "plan/budget.h"

#include <math.h>
#include <stdlib.h>

bool budget_spend(part_plan *part, double fraction, double error, const double *sensitivity,
                  size_t stride) {
    const size_t outputs = part->part->shape.outputs;
    for (size_t j = 0; j < outputs; j++)
        if (!(part->spent[j] + error * fabs(sensitivity[j * stride]) <= fraction * part->budget[j]))
            return false;
    for (size_t j = 0; j < outputs; j++)
        part->spent[j] += error * fabs(sensitivity[j * stride]);
    return true;
}

double budget_left(const part_plan *part, const double *sensitivity) {
    double error = 1;
    for (size_t j = 0; j < part->part->shape.outputs; j++)
        if (sensitivity[j] > 0)
            error = fmin(error, 0.999 * (part->budget[j] - part->spent[j]) / sensitivity[j]);
    return error;
}

static int by_value(const void *left, const void *right, void *values) {
    const size_t i = *(const size_t *)left, j = *(const size_t *)right;
    const double x = ((const double *)values)[i], y = ((const double *)values)[j];
    return x != y ? (x > y) - (x < y) : (i > j) - (i < j);
}

const size_t *budget_rank(arena *a, double *values, size_t count) {
    size_t *order = ARENA_NEW(a, count, size_t);
    for (size_t k = 0; k < count; k++)
        order[k] = k;
    qsort_r(order, count, sizeof *order, by_value, values);
    return order;
}

series budget_drop_terms(const plan *p, part_plan *part, double fraction, const series *s,
                         const double *gain) {
    if (p->options->tolerance == 0)
        return *s;
    const size_t terms = s->terms->count, d = s->terms->dimension, count = s->count;
    const size_t outputs = part->part->shape.outputs;
    double *effect = ARENA_NEW(p->arena, terms * outputs, double);
    double *price = ARENA_NEW(p->arena, terms, double);
    for (size_t m = 0; m < terms; m++) {
        for (size_t j = 0; j < outputs; j++) {
            for (size_t n = 0; n < count; n++)
                effect[m * outputs + j] +=
                    fabs(gain[j * count + n] * s->coefficients[m * count + n]);
            price[m] = fmax(price[m], effect[m * outputs + j] / part->budget[j]);
        }
        /* A term leaves a lower set only after those above it. */
        for (size_t i = 0; i < d; i++)
            if (s->above[m * d + i] != SUPN_NOT_FOUND)
                price[m] = fmax(price[m], price[s->above[m * d + i]]);
    }
    const size_t *order = budget_rank(p->arena, price, terms);
    double *weights = ARENA_NEW(p->arena, count * terms, double);
    bool dropping = true;
    for (size_t k = 0; k < terms; k++) {
        const size_t m = order[k];
        dropping = dropping && budget_spend(part, fraction, 1, effect + m * outputs, 1);
        for (size_t n = 0; n < count && !dropping; n++)
            weights[n * terms + m] = s->coefficients[m * count + n];
    }
    return series_create(p->arena, s->terms, count, weights);
}

void budget_note_remains(const plan *p, const part_plan *part, const char *units, size_t width,
                         size_t terms) {
    const supn_shape *shape = &part->part->shape;
    if (p->options->tolerance > 0 && (width < shape->width || terms < shape->indices.count))
        plan_note(p, "The tolerance leaves %zu of %zu %s and %zu of %zu terms%s%s.", width,
                  shape->width, units, terms, shape->indices.count,
                  p->model->part_count > 1 ? " in " : "",
                  p->model->part_count > 1 ? part->name : "");
}
