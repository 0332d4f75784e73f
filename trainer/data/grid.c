#include "data/grid.h"

#include "order.h"
#include "random.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_NODES_PER_ROW = 4,   /* on a grid */
    LEAST_ROWS_PER_LEVEL = 2, /* likewise, on average, if it has several inputs */
    LEAST_ROWS_PER_SWEEP = 8, /* on average */
    MOST_SWEEPS = 200,        /* an input with more levels is a measurement that was rounded */
    SAMPLE_ROWS = 20000       /* of a longer table, that are searched for a value that repeats */
};

/* Neighbouring values can be one level if their spread is below the first fraction of the gaps on
 * both sides, and also below the second fraction of their size or the third of the input's range.
 */
static const double OF_GAP = 1e-2, OF_SIZE = 1e-3, OF_RANGE = 1e-13;
/* A value is taken to be printed with at least the first number of significant digits. Digits
 * beyond the second may be the noise of single precision. */
enum { FEWEST_DIGITS = 4, MOST_DIGITS = 6 };

/* Sorting every column of a long scattered table would take longer than fitting it. */
static bool sample_repeats(const supn_row_list *list, size_t input, double *values) {
    supn_random random = {input};
    const size_t run = list->count / SAMPLE_ROWS;
    for (size_t k = 0; k < SAMPLE_ROWS; k++)
        values[k] = supn_rows_value(list, input, k * run + supn_random_next(&random) % run);
    supn_order_values(values, SAMPLE_ROWS);
    for (size_t k = 1; k < SAMPLE_ROWS; k++)
        if (values[k] == values[k - 1])
            return true;
    return false;
}

/* Whether x, at the digits that it was printed with, is how both `low` and `high` would print. */
static bool is_printing_of(double x, double low, double high) {
    double unit = pow(10, floor(log10(fabs(x))) + 1 - FEWEST_DIGITS);
    for (int digits = FEWEST_DIGITS;
         digits < MOST_DIGITS && fabs(remainder(x, unit)) > OF_RANGE * fabs(x); digits++)
        unit /= 10;
    return fmax(x - low, high - x) <= unit / 2 + OF_RANGE * fabs(x);
}

/* Close values can also be levels of their own, as on the two sides of a jump. They are one if they
 * are printings of one number; or if they are readings of one setting, which shows on a grid of
 * several inputs as a value that only one row has. */
static bool are_one_level(const double *x, size_t first, size_t last, bool several_inputs) {
    for (size_t k = first; k <= last; k++) {
        const bool opens = k == first || x[k] != x[k - 1], closes = k == last || x[k] != x[k + 1];
        if (opens && ((closes && several_inputs) || is_printing_of(x[k], x[first], x[last])))
            return true;
    }
    return false;
}

/* The last of the sorted x[count] that belongs to the level that starts at `first`. */
static size_t end_of_level(const double *x, size_t count, size_t first, bool several_inputs) {
    const double before = first ? x[first] - x[first - 1] : INFINITY;
    const double rounding = OF_RANGE * (x[count - 1] - x[0]);
    const double widest = fmin(OF_GAP * before, fmax(OF_SIZE * fabs(x[first]), rounding));
    size_t last = first;
    for (size_t k = first + 1; k < count && x[k] - x[first] <= widest; k++) {
        const double spread = x[k] - x[first];
        const bool apart = k + 1 < count ? spread <= OF_GAP * (x[k + 1] - x[k]) : first > 0;
        if (spread == 0 ||
            (apart && (spread <= rounding || are_one_level(x, first, k, several_inputs))))
            last = k;
    }
    return last;
}

/* The last of the ascending starts[count] that is not above x. */
static size_t locate(const double *starts, size_t count, double x) {
    size_t found = 0;
    for (; count > 1; count -= count / 2)
        found += starts[found + count / 2] <= x ? count / 2 : 0;
    return found;
}

/* `x` is work space for a value of each row. */
static supn_status find_levels(const supn_row_list *list, size_t input, double *x,
                               supn_levels *levels, supn_error *error) {
    if (list->roles->inputs > 1 && list->count > SAMPLE_ROWS && !sample_repeats(list, input, x))
        return SUPN_OK;
    for (size_t k = 0; k < list->count; k++)
        x[k] = supn_rows_value(list, input, k);
    supn_order_values(x, list->count);
    size_t distinct = 1;
    for (size_t k = 1; k < list->count; k++)
        distinct += x[k] != x[k - 1];

    levels->values = calloc(2 * distinct, sizeof *levels->values);
    levels->of_row = calloc(list->count, sizeof *levels->of_row);
    if (!levels->values || !levels->of_row)
        return SUPN_FAIL_MEMORY(error);
    double *starts = levels->values + distinct;
    for (size_t first = 0, last; first < list->count; first = last + 1) {
        last = end_of_level(x, list->count, first, list->roles->inputs > 1);
        starts[levels->count] = x[first];
        levels->values[levels->count++] = x[(first + last) / 2];
    }
    for (size_t k = 0; k < list->count; k++)
        levels->of_row[k] = locate(starts, levels->count, supn_rows_value(list, input, k));
    return SUPN_OK;
}

static supn_status find_nodes(supn_grid *grid, supn_error *error) {
    size_t varying = 0;
    for (size_t i = 0; i < grid->inputs; i++)
        varying += grid->levels[i].count != 1;
    double nodes = 1;
    for (size_t i = 0; i < grid->inputs; i++) {
        const size_t count = grid->levels[i].count;
        nodes *= varying > 1 && LEAST_ROWS_PER_LEVEL * count > grid->rows ? 0 : count;
    }
    if (!(nodes > 0 && nodes <= (double)MOST_NODES_PER_ROW * grid->rows))
        return SUPN_OK;
    grid->occupied = calloc((size_t)nodes, sizeof *grid->occupied);
    if (!grid->occupied)
        return SUPN_FAIL_MEMORY(error);
    grid->holes = (size_t)nodes;
    for (size_t k = 0; k < grid->rows; k++) {
        bool *occupied = &grid->occupied[supn_grid_node(grid, k)];
        grid->holes -= !*occupied;
        *occupied = true;
    }
    /* Repeats of a few scattered points can pass for a grid until the points are counted. */
    if (nodes <= MOST_NODES_PER_ROW * (nodes - grid->holes))
        grid->nodes = (size_t)nodes;
    else
        grid->holes = 0;
    return SUPN_OK;
}

supn_status supn_grid_create(const supn_row_list *list, supn_grid *grid, supn_error *error) {
    const size_t inputs = list->roles->inputs;
    *grid = (supn_grid){inputs, list->count, .levels = calloc(inputs, sizeof *grid->levels)};
    double *work = calloc(list->count, sizeof *work);
    supn_status status = grid->levels && work ? SUPN_OK : SUPN_FAIL_MEMORY(error);
    for (size_t i = 0; i < inputs && status == SUPN_OK; i++)
        status = find_levels(list, i, work, &grid->levels[i], error);
    free(work);
    return status == SUPN_OK ? find_nodes(grid, error) : status;
}

void supn_grid_destroy(supn_grid *grid) {
    for (size_t i = 0; grid->levels && i < grid->inputs; i++) {
        free(grid->levels[i].values);
        free(grid->levels[i].of_row);
    }
    free(grid->levels);
    free(grid->occupied);
    *grid = (supn_grid){0};
}

size_t supn_grid_node(const supn_grid *grid, size_t row) {
    size_t node = 0;
    for (size_t i = 0; i < grid->inputs; i++)
        node = node * grid->levels[i].count + grid->levels[i].of_row[row];
    return node;
}

size_t supn_grid_stride(const supn_grid *grid, size_t input) {
    size_t stride = 1;
    for (size_t i = input + 1; i < grid->inputs; i++)
        stride *= grid->levels[i].count;
    return stride;
}

bool supn_grid_is_stepped(const supn_grid *grid, size_t input) {
    const size_t count = grid->levels[input].count;
    return grid->nodes ||
           (count > 0 && count <= MOST_SWEEPS && LEAST_ROWS_PER_SWEEP * count <= grid->rows);
}
