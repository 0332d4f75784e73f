#include "data/split.h"

#include "hash.h"

#include <math.h>
#include <stdlib.h>

/* An input spares levels if it has this many, so that those left still determine a cubic. If no
 * input has as many, the smaller number will do. */
enum { LEAST_LEVELS = 6, FEWEST_LEVELS = 4 };
/* Points are almost the same if they share a cell whose side is this fraction of the usual spacing.
 * The cells start at an irrational offset, so that round numbers do not lie on their faces. */
static const double NEAR = 0.01, CELL_OFFSET = M_SQRT1_2;
static const double TEST_FRACTION = 0.2;

static void hash_cells(const supn_row_list *list, supn_point *points) {
    const size_t inputs = list->roles->inputs;
    const double cells = pow(list->count, 1.0 / inputs) / NEAR;
    for (size_t k = 0; k < list->count; k++)
        points[k] = (supn_point){0, k};
    for (size_t i = 0; i < inputs; i++) {
        const supn_mapping mapping = list->roles->columns[i].mapping;
        double min = INFINITY, max = -INFINITY;
        supn_rows_extend_range(list, i, &min, &max);
        const double low = supn_mapping_forward(mapping, min),
                     span = supn_mapping_forward(mapping, max) - low;
        for (size_t k = 0; k < list->count && span != 0; k++) {
            const double place =
                (supn_mapping_forward(mapping, supn_rows_value(list, i, k)) - low) / span;
            points[k].hash = supn_hash_number(points[k].hash, floor(place * cells + CELL_OFFSET));
        }
    }
}

/* The rows in the order of their points' hashes, from malloc; or NULL. */
static supn_point *order_points(const supn_row_list *list, bool near, size_t *distinct) {
    supn_point *points = calloc(list->count, sizeof *points);
    if (!points)
        return NULL;
    if (near) {
        hash_cells(list, points);
        qsort(points, list->count, sizeof *points, supn_points_compare);
    } else {
        supn_rows_by_point(list, points);
    }
    *distinct = 1;
    for (size_t k = 1; k < list->count; k++)
        *distinct += points[k].hash != points[k - 1].hash;
    return points;
}

supn_status supn_split_count_points(const supn_row_list *list, bool near, size_t *points,
                                    supn_error *error) {
    supn_point *ordered = order_points(list, near, points);
    const supn_status status = ordered ? SUPN_OK : SUPN_FAIL_MEMORY(error);
    free(ordered);
    return status;
}

/* Marks the first row at each end of each input. */
static void mark_extremes(const supn_row_list *list, uint8_t *marks) {
    for (size_t i = 0; i < list->roles->inputs; i++) {
        size_t least = 0, most = 0;
        for (size_t k = 1; k < list->count; k++) {
            least = supn_rows_value(list, i, k) < supn_rows_value(list, i, least) ? k : least;
            most = supn_rows_value(list, i, k) > supn_rows_value(list, i, most) ? k : most;
        }
        marks[least] = marks[most] = 1;
    }
}

/* Points are taken by the rank of their hash. That gives exact fractions of a short table, and of
 * one that is itself what some other hash has left. */
supn_status supn_split_points(const supn_row_list *list, bool near, double fraction, size_t folds,
                              uint8_t *marks, supn_error *error) {
    size_t distinct;
    supn_point *points = order_points(list, near, &distinct);
    if (!points)
        return SUPN_FAIL_MEMORY(error);
    const size_t each =
        (size_t)ceil(fmin(fraction, (double)SUPN_MOST_HELD_ROWS / list->count) * distinct);
    for (size_t k = 0; k < list->count; k++)
        marks[k] = 0;
    mark_extremes(list, marks);
    for (size_t first = 0, end, rank = 0; first < list->count; first = end, rank++) {
        bool extreme = false;
        for (end = first; end < list->count && points[end].hash == points[first].hash; end++)
            extreme |= marks[points[end].row];
        for (size_t k = first; k < end; k++)
            marks[points[k].row] = extreme || rank / each >= folds ? 0 : 1U << rank / each;
    }
    free(points);
    return SUPN_OK;
}

bool supn_split_spares_levels(const supn_grid *grid, size_t input) {
    size_t least = FEWEST_LEVELS;
    for (size_t i = 0; i < grid->inputs; i++)
        if (supn_grid_is_stepped(grid, i) && grid->levels[i].count >= LEAST_LEVELS)
            least = LEAST_LEVELS;
    return supn_grid_is_stepped(grid, input) && grid->levels[input].count >= least;
}

size_t supn_split_sparing_inputs(const supn_grid *grid) {
    size_t count = 0;
    for (size_t i = 0; i < grid->inputs; i++)
        count += supn_split_spares_levels(grid, i);
    return count;
}

/* The folds are counted inwards from both edges. Where the two counts meet, neighbouring levels are
 * kept out of one fold, which would leave a gap three times as wide as usual. */
static size_t fold_of_level(size_t level, size_t count, size_t period) {
    const size_t middle = count / 2;
    if (level < middle)
        return (level - 1) % period;
    const size_t fold = (count - 1 - level) % period;
    return level == middle && fold == (middle - 2) % period ? (fold + 1) % period : fold;
}

void supn_split_levels(const supn_grid *grid, size_t period, size_t folds, uint8_t *marks) {
    for (size_t k = 0; k < grid->rows; k++)
        marks[k] = 0;
    for (size_t i = 0; i < grid->inputs; i++) {
        const supn_levels *levels = &grid->levels[i];
        if (!supn_split_spares_levels(grid, i))
            continue;
        for (size_t k = 0; k < grid->rows; k++) {
            const size_t level = levels->of_row[k];
            if (level == 0 || level + 1 == levels->count)
                continue;
            const size_t fold = fold_of_level(level, levels->count, period);
            marks[k] |= fold < folds ? 1U << fold : 0;
        }
    }
}

supn_status supn_split_select(const supn_row_list *list, const uint8_t *marks, unsigned mask,
                              unsigned wanted, supn_row_list *selected, supn_error *error) {
    *selected =
        (supn_row_list){.roles = list->roles, .rows = calloc(list->count, sizeof *selected->rows)};
    if (!selected->rows)
        return SUPN_FAIL_MEMORY(error);
    for (size_t k = 0; k < list->count; k++)
        if ((marks[k] & mask) == wanted)
            selected->rows[selected->count++] = list->rows[k];
    return SUPN_OK;
}

supn_status supn_split_off_test(supn_row_list *list, supn_row_list *test, supn_error *error) {
    size_t points = 0;
    uint8_t *marks = calloc(list->count, sizeof *marks);
    supn_status status =
        marks ? supn_split_count_points(list, false, &points, error) : SUPN_FAIL_MEMORY(error);
    if (status == SUPN_OK && points >= SUPN_LEAST_POINTS_TO_TEST)
        status = supn_split_points(list, false, TEST_FRACTION, 1, marks, error);
    if (status == SUPN_OK)
        status = supn_split_select(list, marks, 1, 1, test, error);
    size_t kept = 0;
    for (size_t k = 0; status == SUPN_OK && k < list->count; k++)
        if (!marks[k])
            list->rows[kept++] = list->rows[k];
    list->count = status == SUPN_OK ? kept : list->count;
    free(marks);
    return status;
}
