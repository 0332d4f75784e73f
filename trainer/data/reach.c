#include "data/reach.h"

#include "order.h"

#include <math.h>
#include <stdlib.h>

enum {
    LEAST_ROWS = 30,
    MOST_ROWS = 20000, /* that are examined; gaps are scaled from these to the whole table */
    END_GAPS = 20,     /* that measure the spacing at one end */
    ROUND_DIGITS = 3   /* an end with no more significant digits was chosen, not drawn */
};
/* Among random points, the median of |log(gap / next gap)| is log 3. On an even or graded axis it
 * is near 0. */
static const double LEAST_IRREGULARITY = 0.5;
/* The range's true end is further away than n mean gaps with the probability exp(-n). */
static const double GAPS_BEYOND = 7;
static const double MOST_EXTENSION = 0.05; /* of the range, at each end */

/* For sorted u[count]; `work` has as much room. */
static bool looks_random(const double *u, size_t count, double *work) {
    for (size_t k = 0; k + 2 < count; k++)
        work[k] = fabs(log((u[k + 2] - u[k + 1]) / (u[k + 1] - u[k])));
    supn_order_values(work, count - 2);
    return work[count / 2] > LEAST_IRREGULARITY;
}

static bool is_round(double x) {
    if (x == 0)
        return true;
    const double scaled = x / pow(10, floor(log10(fabs(x))) + 1 - ROUND_DIGITS);
    return fabs(scaled - round(scaled)) < 1e-9;
}

static size_t count_rows_at(const supn_row_list *list, size_t input, double x) {
    size_t count = 0;
    for (size_t k = 0; k < list->count; k++)
        count += supn_rows_value(list, input, k) == x;
    return count;
}

/* The end of the range moved by that step in the transform, unless the end was chosen. A variable
 * of one sign keeps it. */
static double extend(const supn_row_list *list, size_t input, double end, double step) {
    const supn_mapping mapping = list->roles->columns[input].mapping;
    if (is_round(end) || count_rows_at(list, input, end) > 1)
        return end;
    double moved = supn_mapping_inverse(mapping, supn_mapping_forward(mapping, end) + step);
    moved = moved * end < 0 ? 0 : moved;
    return isfinite(moved) && supn_mapping_admits(mapping, fmin(moved, end), fmax(moved, end))
               ? moved
               : end;
}

supn_status supn_reach_extend(const supn_row_list *list, const supn_grid *grid, size_t input,
                              double *min, double *max, supn_error *error) {
    if (list->count < LEAST_ROWS || *min == *max ||
        (grid->inputs > 1 && supn_grid_is_stepped(grid, input)))
        return SUPN_OK;
    const supn_mapping mapping = list->roles->columns[input].mapping;
    const double sense =
        supn_mapping_forward(mapping, *max) > supn_mapping_forward(mapping, *min) ? 1 : -1;
    const size_t count = list->count < MOST_ROWS ? list->count : MOST_ROWS;
    double *u = calloc(2 * count, sizeof *u);
    if (!u)
        return SUPN_FAIL_MEMORY(error);
    for (size_t k = 0; k < count; k++)
        u[k] = sense *
               supn_mapping_forward(mapping, supn_rows_value(list, input, k * list->count / count));
    supn_order_values(u, count);
    if (looks_random(u, count, u + count)) {
        const double gaps = GAPS_BEYOND / END_GAPS * count / list->count,
                     most = MOST_EXTENSION * (u[count - 1] - u[0]);
        *min =
            fmin(*min, extend(list, input, *min, -sense * fmin(gaps * (u[END_GAPS] - u[0]), most)));
        *max =
            fmax(*max, extend(list, input, *max,
                              sense * fmin(gaps * (u[count - 1] - u[count - 1 - END_GAPS]), most)));
    }
    free(u);
    return SUPN_OK;
}
