#include "order.h"

#include <math.h>
#include <stdlib.h>

static int by_value(const void *left, const void *right) {
    const double a = *(const double *)left, b = *(const double *)right;
    return isnan(a) || isnan(b) ? !isnan(b) - !isnan(a) : (a > b) - (a < b);
}

void supn_order_values(double *values, size_t count) {
    qsort(values, count, sizeof *values, by_value);
}

static int by_rank(const void *left, const void *right) {
    const supn_ranked *a = left, *b = right;
    const int order = by_value(&b->value, &a->value);
    return order ? order : (a->index > b->index) - (a->index < b->index);
}

void supn_order_ranking(supn_ranked *ranking, size_t count) {
    qsort(ranking, count, sizeof *ranking, by_rank);
}
