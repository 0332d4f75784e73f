#include "sweep/split.h"

#include "data/rows.h"
#include "data/split.h"
#include "hash.h"
#include "sweep/plan.h"
#include "trust/fills.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { VALIDATION_SHARE = 5 };
/* In a split by levels, this many levels for each input lie between two that test. */
enum { LEVEL_PERIOD_PER_INPUT = 4 };

/* Brings a random `count` of rows[total] to the front. */
static void shuffle(size_t *rows, size_t total, size_t count, supn_random random) {
    for (size_t k = 0; k < count && k < total; k++) {
        const size_t other = k + supn_random_next(&random) % (total - k), row = rows[other];
        rows[other] = rows[k];
        rows[k] = row;
    }
}

/* Hashes the columns' parts and their values. Results of the two kinds of split never mix. */
static void name_split(const supn_row_list *list, bool by_levels, supn_split *split) {
    const supn_roles *roles = list->roles;
    uint64_t hash = supn_hash_number(supn_hash_number(0, roles->inputs), roles->outputs);
    for (size_t c = 0; c < roles->inputs + roles->outputs + roles->weighted; c++) {
        hash = supn_hash_number(hash, roles->columns[c].mapping.transform);
        for (size_t k = 0; k < list->count; k++)
            hash = supn_hash_number(hash, supn_rows_value(list, c, k));
    }
    snprintf(split->name, sizeof split->name, "%s-%012" PRIx64, by_levels ? "levels" : "table",
             hash >> 16);
}

static void describe_columns(const supn_row_list *list, supn_split *split) {
    const supn_roles *roles = list->roles;
    split->input_count = roles->inputs;
    split->lineup = supn_lineup_of(roles->inputs, roles->outputs, roles->weighted);
    for (size_t c = 0; c < roles->inputs + roles->outputs; c++)
        supn_lineup_add_transform(&split->lineup, c, roles->columns[c].mapping);
    for (size_t i = 0; i < roles->inputs; i++) {
        double min = INFINITY, max = -INFINITY;
        supn_rows_extend_range(list, i, &min, &max);
        split->domain[2 * i] = min;
        split->domain[2 * i + 1] = max > min ? max : min + fmax(fabs(min), 1);
    }
}

static supn_status refuse_as_short(const supn_row_list *list, supn_error *error) {
    return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s has too few points to set some aside for testing",
                     supn_table_origin(list->roles->columns->table));
}

/* The rows whose marks, under the mask, equal `wanted`. */
static supn_status select_table(const supn_row_list *list, const uint8_t *marks, unsigned mask,
                                unsigned wanted, supn_table **table, supn_error *error) {
    supn_row_list rows;
    supn_status status = supn_split_select(list, marks, mask, wanted, &rows, error);
    if (status == SUPN_OK)
        status =
            rows.count ? supn_rows_to_table(&rows, table, error) : refuse_as_short(list, error);
    free(rows.rows);
    return status;
}

/* Fold 0 of the levels tests. Fold 2 validates, so that no two neighbours are missing from the
   training rows; a grid too coarse to have that fold uses fold 1. */
static supn_status deal_levels(const supn_row_list *list, const supn_grid *grid, supn_split *split,
                               supn_error *error) {
    enum { TEST = 1U << 0, NEXT = 1U << 1, APART = 1U << 2 };
    uint8_t *marks = calloc(list->count, sizeof *marks);
    if (!marks)
        return SUPN_FAIL_MEMORY(error);
    supn_split_levels(grid, LEVEL_PERIOD_PER_INPUT * grid->inputs, 3, marks);
    unsigned validation = NEXT;
    for (size_t k = 0; k < list->count; k++)
        validation = marks[k] & APART ? APART : validation;
    supn_status status = select_table(list, marks, TEST, TEST, &split->test, error);
    if (status == SUPN_OK)
        status =
            select_table(list, marks, TEST | validation, validation, &split->validation, error);
    if (status == SUPN_OK)
        status = select_table(list, marks, TEST | validation, 0, &split->training, error);
    free(marks);
    return status;
}

static supn_status deal_rows(supn_row_list *list, supn_row_list *test, supn_split *split,
                             supn_error *error) {
    const supn_roles *roles = list->roles;
    SUPN_TRY(supn_split_off_test(list, test, error));
    const size_t validating = list->count / VALIDATION_SHARE;
    if (!test->count || !validating)
        return refuse_as_short(list, error);
    shuffle(list->rows, list->count, validating, (supn_random){0});
    const supn_row_list validation = {roles, validating, list->rows};
    const supn_row_list training = {roles, list->count - validating, list->rows + validating};
    SUPN_TRY(supn_rows_to_table(test, &split->test, error));
    SUPN_TRY(supn_rows_to_table(&validation, &split->validation, error));
    return supn_rows_to_table(&training, &split->training, error);
}

static bool has_spline(const char *families) {
    for (supn_sweep_fit fit; supn_list_next(&families, fit.family);)
        if (supn_sweep_is_spline(&fit))
            return true;
    return false;
}

/* Rows drawn at random from a grid are nodes of its spline, and would test only how its holes are
   filled. So a sweep that has a spline holds out whole levels, for all its families. */
static supn_status deal(const supn_sweep_options *options, supn_row_list *list, supn_row_list *test,
                        supn_split *split, supn_error *error) {
    supn_grid grid = {0};
    supn_status status = has_spline(options->families) && list->roles->inputs > 1
                             ? supn_grid_create(list, &grid, error)
                             : SUPN_OK;
    const bool by_levels = grid.nodes > 0;
    name_split(list, by_levels, split);
    describe_columns(list, split);
    if (status == SUPN_OK)
        status = by_levels ? deal_levels(list, &grid, split, error)
                           : deal_rows(list, test, split, error);
    if (status == SUPN_OK && by_levels && options->message)
        options->message(SUPN_FIT_NOTE,
                         "rows:    whole levels are held out, since the sweep has a spline",
                         options->context);
    supn_grid_destroy(&grid);
    return status;
}

supn_status supn_split_create(const supn_sweep_options *options, supn_split *split,
                              supn_error *error) {
    const supn_data_options columns = {
        .inputs = options->inputs,
        .outputs = options->outputs,
        .weights = options->weights,
        .log = options->log,
        .reporter = {.message = options->message, .context = options->context}};
    supn_roles roles;
    supn_row_list list = {0}, test = {0};
    supn_status status = supn_roles_choose(options->table, &columns, &roles, error);
    if (status == SUPN_OK) {
        supn_roles_announce(&roles, &columns);
        status = supn_rows_gather(&roles, &columns, &list, error);
    }
    if (status == SUPN_OK)
        status = supn_fills_warn(&list, &columns.reporter, error);
    if (status == SUPN_OK)
        status = deal(options, &list, &test, split, error);
    free(list.rows);
    free(test.rows);
    supn_roles_destroy(&roles);
    return status;
}

void supn_split_destroy(supn_split *split) {
    supn_table_destroy(split->training);
    supn_table_destroy(split->validation);
    supn_table_destroy(split->test);
    free(split->lineup.transforms.data);
}

supn_status supn_split_draw(const supn_split *split, size_t count, uint64_t seed,
                            supn_table **table, supn_error *error) {
    const supn_table *all = split->training;
    const size_t total = supn_table_row_count(all), width = supn_table_column_count(all);
    size_t *rows = calloc(total, sizeof *rows);
    supn_role *columns = calloc(width, sizeof *columns);
    supn_status status = rows && columns ? SUPN_OK : SUPN_FAIL_MEMORY(error);
    if (status == SUPN_OK) {
        for (size_t c = 0; c < width; c++)
            columns[c] = (supn_role){.table = all,
                                     .name = supn_table_column_name(all, c),
                                     .values = supn_table_column_values(all, c)};
        for (size_t k = 0; k < total; k++)
            rows[k] = k;
        shuffle(rows, total, count, (supn_random){~seed});
        const supn_roles roles = {.inputs = split->input_count,
                                  .outputs = width - split->input_count,
                                  .columns = columns};
        status = supn_rows_to_table(&(supn_row_list){&roles, count, rows}, table, error);
    }
    free(rows);
    free(columns);
    return status;
}
