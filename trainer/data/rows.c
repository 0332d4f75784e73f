#include "data/rows.h"

#include "index_set.h"
#include "message.h"
#include "random.h"
#include "text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { HELD_OUT_SHARE = 5, LEAST_ROWS_TO_SPLIT = 25 };

/* Rows left out for one reason, and the first of them. */
typedef struct omission {
    const char *reason;
    size_t count, row;
    const supn_role *role;
} omission;

static bool omit(omission *omitted, const supn_role *role, size_t row) {
    if (omitted->count++ == 0) {
        omitted->role = role;
        omitted->row = row;
    }
    return true;
}

static bool is_missing(const supn_roles *roles, size_t row, omission *omitted) {
    for (size_t i = 0; i < roles->inputs + roles->outputs + roles->weighted; i++)
        if (isnan(roles->columns[i].values[row]))
            return omit(omitted, &roles->columns[i], row);
    return false;
}

static bool is_outside(const supn_roles *roles, const supn_fit_options *options, size_t row,
                       omission *omitted) {
    for (size_t i = 0; i < options->domain_count; i++) {
        const double x = roles->columns[i].values[row];
        if (x < options->domain[2 * i] || x > options->domain[2 * i + 1])
            return omit(omitted, &roles->columns[i], row);
    }
    return false;
}

static supn_status refuse(const supn_role *role, size_t row, const char *rule, supn_error *error) {
    return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s:%zu: '%s' is %s, but %s",
                     supn_table_origin(role->table), supn_table_row_line(role->table, row),
                     role->name, supn_number_format(role->values[row]).text, rule);
}

static void warn(const supn_fit_options *options, const omission *omitted) {
    if (omitted->count)
        supn_message(options, SUPN_FIT_WARNING, "%s:%zu: '%s' is %s; left out %zu such row%s",
                     supn_table_origin(omitted->role->table),
                     supn_table_row_line(omitted->role->table, omitted->row), omitted->role->name,
                     omitted->reason, omitted->count, omitted->count == 1 ? "" : "s");
}

supn_status supn_rows_gather(const supn_roles *roles, const supn_fit_options *options,
                             supn_row_list *list, supn_error *error) {
    const supn_table *table = roles->columns->table;
    const size_t rows = supn_table_row_count(table), variables = roles->inputs + roles->outputs;
    const supn_role *weights = roles->weighted ? &roles->columns[variables] : NULL;
    omission missing = {.reason = "missing or not a finite number"};
    omission outside = {.reason = "outside the domain"};
    *list = (supn_row_list){.roles = roles, .rows = calloc(rows, sizeof *list->rows)};
    if (!list->rows)
        return SUPN_FAIL_MEMORY(error);

    for (size_t row = 0; row < rows; row++) {
        if ((weights && weights->values[row] == 0) || is_missing(roles, row, &missing) ||
            is_outside(roles, options, row, &outside))
            continue;
        if (weights && weights->values[row] < 0)
            return refuse(weights, row, "a weight cannot be negative", error);
        for (size_t i = 0; i < variables; i++)
            if (roles->columns[i].log && roles->columns[i].values[row] <= 0)
                return refuse(&roles->columns[i], row, "log space needs values above zero", error);
        list->rows[list->count++] = row;
    }
    warn(options, &missing);
    warn(options, &outside);
    if (list->count == 0)
        return SUPN_FAIL(
            error, SUPN_ERROR_INPUT,
            "%s: no row is left: %zu lack a value, %zu are outside the domain, and %zu "
            "have no weight",
            supn_table_origin(table), missing.count, outside.count,
            rows - missing.count - outside.count);
    return SUPN_OK;
}

static uint64_t hash_point(const supn_row_list *list, size_t k) {
    uint64_t hash = 0;
    for (size_t i = 0; i < list->roles->inputs; i++) {
        const double x = supn_rows_value(list, i, k) + 0.0; /* -0 is 0 */
        uint64_t bits;
        memcpy(&bits, &x, sizeof bits);
        hash = supn_random_next(&(supn_random){hash ^ bits});
    }
    return hash;
}

supn_status supn_rows_hold_out(supn_row_list *list, supn_row_list *held, supn_error *error) {
    *held = (supn_row_list){.roles = list->roles};
    if (list->count < LEAST_ROWS_TO_SPLIT)
        return SUPN_OK;
    held->rows = calloc(list->count, sizeof *held->rows);
    if (!held->rows)
        return SUPN_FAIL_MEMORY(error);

    uint64_t extremes[2 * SUPN_MAX_INPUTS];
    for (size_t i = 0; i < list->roles->inputs; i++) {
        size_t least = 0, most = 0;
        for (size_t k = 1; k < list->count; k++) {
            least = supn_rows_value(list, i, k) < supn_rows_value(list, i, least) ? k : least;
            most = supn_rows_value(list, i, k) > supn_rows_value(list, i, most) ? k : most;
        }
        extremes[2 * i] = hash_point(list, least);
        extremes[2 * i + 1] = hash_point(list, most);
    }
    size_t kept = 0;
    for (size_t k = 0; k < list->count; k++) {
        const uint64_t hash = hash_point(list, k);
        bool hold = hash % HELD_OUT_SHARE == 0;
        for (size_t i = 0; hold && i < 2 * list->roles->inputs; i++)
            hold = hash != extremes[i];
        if (hold)
            held->rows[held->count++] = list->rows[k];
        else
            list->rows[kept++] = list->rows[k];
    }
    list->count = kept;
    return SUPN_OK;
}
