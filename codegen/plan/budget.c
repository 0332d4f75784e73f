#include "plan/budget.h"

#include <math.h>
#include <stdlib.h>

bool budget_spend(part_plan *part, double share, double error, const double *sensitivity,
                  size_t stride) {
    const size_t outputs = part->part->shape.outputs;
    for (size_t j = 0; j < outputs; j++)
        if (!(part->spent[j] + error * fabs(sensitivity[j * stride]) <= share * part->budget[j]))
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

static int by_price(const void *left, const void *right, void *prices) {
    const size_t i = *(const size_t *)left, j = *(const size_t *)right;
    const double x = ((const double *)prices)[i], y = ((const double *)prices)[j];
    return x != y ? (x > y) - (x < y) : (i > j) - (i < j);
}

series budget_drop_terms(const plan *p, part_plan *part, double share, const series *s,
                         const double *gain) {
    if (p->options->tolerance == 0)
        return *s;
    const size_t terms = s->terms->count, d = s->terms->dimension, count = s->count;
    const size_t outputs = part->part->shape.outputs;
    double *effect = ARENA_NEW(p->arena, double, terms *outputs);
    double *price = ARENA_NEW(p->arena, double, terms);
    size_t *order = ARENA_NEW(p->arena, size_t, terms);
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
        order[m] = m;
    }
    qsort_r(order, terms, sizeof *order, by_price, price);
    double *weights = ARENA_NEW(p->arena, double, count *terms);
    bool dropping = true;
    for (size_t k = 0; k < terms; k++) {
        const size_t m = order[k];
        dropping = dropping && budget_spend(part, share, 1, effect + m * outputs, 1);
        for (size_t n = 0; n < count && !dropping; n++)
            weights[n * terms + m] = s->coefficients[m * count + n];
    }
    return series_create(p->arena, s->terms, count, weights);
}
