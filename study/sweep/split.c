#include "sweep/split.h"

#include "data/rows.h"
#include "data/split.h"
#include "hash.h"
#include "trust/fills.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { VALIDATION_SHARE = 5 };

/* Brings a random `count` of rows[total] to the front. */
static void shuffle(size_t *rows, size_t total, size_t count, supn_random random) {
    for (size_t k = 0; k < count && k < total; k++) {
        const size_t other = k + supn_random_next(&random) % (total - k), row = rows[other];
        rows[other] = rows[k];
        rows[k] = row;
    }
}

/* Hashes the columns' parts and their values. */
static void name_split(const supn_row_list *list, supn_split *split) {
    const supn_roles *roles = list->roles;
    uint64_t hash = supn_hash_number(supn_hash_number(0, roles->inputs), roles->outputs);
    for (size_t c = 0; c < roles->inputs + roles->outputs + roles->weighted; c++) {
        hash = supn_hash_number(hash, roles->columns[c].mapping.transform);
        for (size_t k = 0; k < list->count; k++)
            hash = supn_hash_number(hash, supn_rows_value(list, c, k));
    }
    snprintf(split->name, sizeof split->name, "table-%012" PRIx64, hash >> 16);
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

static supn_status deal(supn_row_list *list, supn_row_list *test, supn_split *split,
                        supn_error *error) {
    const supn_roles *roles = list->roles;
    name_split(list, split);
    describe_columns(list, split);
    SUPN_TRY(supn_split_off_test(list, test, error));
    const size_t validating = list->count / VALIDATION_SHARE;
    if (!test->count || !validating)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                         "%s has too few points to set some aside for testing",
                         supn_table_origin(roles->columns->table));
    shuffle(list->rows, list->count, validating, (supn_random){0});
    const supn_row_list validation = {roles, validating, list->rows};
    const supn_row_list training = {roles, list->count - validating, list->rows + validating};
    SUPN_TRY(supn_rows_to_table(test, &split->test, error));
    SUPN_TRY(supn_rows_to_table(&validation, &split->validation, error));
    return supn_rows_to_table(&training, &split->training, error);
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
        status = deal(&list, &test, split, error);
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
