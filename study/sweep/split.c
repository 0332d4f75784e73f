#include "sweep/split.h"

#include "data/rows.h"
#include "random.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { VALIDATION_SHARE = 5 };

/* Copies rows[count] of some columns into a table of their own. */
static supn_status extract(const supn_role *columns, size_t width, const size_t *rows, size_t count,
                           supn_table **table, supn_error *error) {
    double *values = calloc(count * width + 1, sizeof *values);
    const char **names = calloc(width + 1, sizeof *names);
    supn_status status = values && names ? SUPN_OK : SUPN_FAIL_MEMORY(error);
    for (size_t c = 0; status == SUPN_OK && c < width; c++) {
        names[c] = columns[c].name;
        for (size_t k = 0; k < count; k++)
            values[k * width + c] = columns[c].values[rows[k]];
    }
    if (status == SUPN_OK)
        status = supn_table_create(count, width, values, names, supn_table_origin(columns->table),
                                   table, error);
    free(values);
    free(names);
    return status;
}

/* Brings a random `count` of rows[total] to the front. */
static void shuffle(size_t *rows, size_t total, size_t count, supn_random random) {
    for (size_t k = 0; k < count && k < total; k++) {
        const size_t other = k + supn_random_next(&random) % (total - k), row = rows[other];
        rows[other] = rows[k];
        rows[k] = row;
    }
}

static uint64_t mix(uint64_t hash, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return supn_random_next(&(supn_random){hash ^ bits});
}

static supn_status describe(const supn_row_list *list, supn_split *split, supn_error *error) {
    const supn_roles *roles = list->roles;
    const size_t variables = roles->inputs + roles->outputs;
    uint64_t hash = mix(mix(0, roles->inputs), roles->outputs);
    split->input_count = roles->inputs;
    for (size_t c = 0; c < variables + roles->weighted; c++) {
        double min = INFINITY, max = -INFINITY;
        hash = mix(hash, roles->columns[c].log);
        for (size_t k = 0; k < list->count; k++) {
            const double value = supn_rows_value(list, c, k);
            hash = mix(hash, value);
            min = fmin(min, value);
            max = fmax(max, value);
        }
        if (c < roles->inputs) {
            split->domain[2 * c] = min;
            split->domain[2 * c + 1] = max > min ? max : min + fmax(fabs(min), 1);
        }
        if (roles->columns[c].log)
            supn_text_printf(&split->log, "%s%zu", split->log.length ? "," : "", c + 1);
    }
    snprintf(split->name, sizeof split->name, "table-%012" PRIx64, hash >> 16);
    supn_text_printf(&split->inputs, "1-%zu", roles->inputs);
    supn_text_printf(&split->outputs, "%zu-%zu", roles->inputs + 1, variables);
    if (roles->weighted)
        supn_text_printf(&split->weights, "%zu", variables + 1);
    if (split->inputs.failed || split->outputs.failed || split->weights.failed || split->log.failed)
        return SUPN_FAIL_MEMORY(error);
    return SUPN_OK;
}

static supn_status deal(supn_row_list *list, supn_row_list *test, supn_split *split,
                        supn_error *error) {
    const supn_roles *roles = list->roles;
    const size_t width = roles->inputs + roles->outputs + roles->weighted;
    SUPN_TRY(describe(list, split, error));
    SUPN_TRY(supn_rows_hold_out(list, NULL, test, error));
    const size_t validating = list->count / VALIDATION_SHARE;
    if (!test->count || !validating)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                         "%s has too few points to set some aside for testing",
                         supn_table_origin(roles->columns->table));
    shuffle(list->rows, list->count, validating, (supn_random){0});
    SUPN_TRY(extract(roles->columns, width, test->rows, test->count, &split->test, error));
    SUPN_TRY(extract(roles->columns, width, list->rows, validating, &split->validation, error));
    return extract(roles->columns, width, list->rows + validating, list->count - validating,
                   &split->training, error);
}

supn_status supn_split_create(const supn_sweep_options *options, supn_split *split,
                              supn_error *error) {
    const supn_fit_options columns = {.inputs = options->inputs,
                                      .outputs = options->outputs,
                                      .weights = options->weights,
                                      .log = options->log,
                                      .message = options->message,
                                      .context = options->context};
    supn_roles roles;
    supn_row_list list = {0}, test = {0};
    supn_status status = supn_roles_choose(options->table, &columns, &roles, error);
    if (status == SUPN_OK) {
        supn_roles_announce(&roles, &columns);
        status = supn_rows_gather(&roles, &columns, &list, error);
    }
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
    free(split->inputs.data);
    free(split->outputs.data);
    free(split->weights.data);
    free(split->log.data);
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
        status = extract(columns, width, rows, count, table, error);
    }
    free(rows);
    free(columns);
    return status;
}
