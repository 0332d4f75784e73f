#include "order.h"

#include "random.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

static int by_value(const void *left, const void *right) {
    const double a = *(const double *)left, b = *(const double *)right;
    return isnan(a) || isnan(b) ? !isnan(b) - !isnan(a) : (a > b) - (a < b);
}

void supn_order_values(double *values, size_t count) {
    qsort(values, count, sizeof *values, by_value);
}

static bool precedes(supn_ranked a, supn_ranked b) {
    return a.value > b.value || (a.value == b.value && a.index < b.index);
}

static int by_rank(const void *left, const void *right) {
    const supn_ranked *a = left, *b = right;
    return precedes(*b, *a) - precedes(*a, *b);
}

void supn_order_ranking(supn_ranked *ranking, size_t count) {
    qsort(ranking, count, sizeof *ranking, by_rank);
}

/* Hoare's selection. Tables are often in some order, so the pivots are drawn at random. */
void supn_order_split(supn_ranked *ranking, size_t count, size_t place) {
    supn_random random = {0};
    for (ptrdiff_t low = 0, high = (ptrdiff_t)count - 1; low < high;) {
        const supn_ranked pivot = ranking[low + supn_random_next(&random) % (high - low + 1)];
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (precedes(ranking[i], pivot))
                i++;
            while (precedes(pivot, ranking[j]))
                j--;
            if (i <= j) {
                const supn_ranked moved = ranking[i];
                ranking[i++] = ranking[j];
                ranking[j--] = moved;
            }
        }
        low = j < (ptrdiff_t)place ? i : low;
        high = (ptrdiff_t)place < i ? j : high;
    }
}
