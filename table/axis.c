#include "axis.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Reads a finite number at *text, and moves past it. */
static bool take_number(const char **text, double *value) {
    char *end;
    const locale_t previous = supn_locale_enter();
    *value = strtod(*text, &end);
    supn_locale_leave(previous);
    const bool found = end > *text && isfinite(*value);
    *text = end;
    return found;
}

static bool parse_range(const char *text, supn_axis *axis) {
    if (!take_number(&text, &axis->first) || *text++ != ':' || !take_number(&text, &axis->last))
        return false;
    axis->logarithmic = strcmp(text, ":log") == 0;
    return axis->logarithmic || !*text;
}

/* `levels` has room for them. */
static bool parse_list(const char *text, supn_axis *axis) {
    while (take_number(&text, &axis->levels[axis->count++])) {
        if (*text != ',')
            return !*text;
        text++;
    }
    return false;
}

static supn_status copy_levels(const supn_table *table, supn_axis *axis, supn_error *error) {
    const size_t rows = table->row_count, columns = table->column_count;
    if (rows > 1 && columns > 1)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                         "%s has %zu rows of %zu columns; an axis is one row or one column",
                         table->origin, rows, columns);
    if (table->warning_count)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s", table->warnings[0]);
    axis->count = rows * columns;
    axis->levels = calloc(axis->count, sizeof *axis->levels);
    if (!axis->levels)
        return SUPN_FAIL_MEMORY(error);
    for (size_t k = 0; k < axis->count; k++) {
        axis->levels[k] = table->columns[k % columns].values[k / columns];
        if (isnan(axis->levels[k]))
            return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: the level is missing",
                             supn_table_cell_place(table, k / columns, k % columns).text);
    }
    return SUPN_OK;
}

static supn_status read_levels(const char *path, supn_axis *axis, supn_error *error) {
    supn_table *table;
    supn_status status = supn_table_read(path, &table, error);
    if (status == SUPN_OK)
        status = copy_levels(table, axis, error);
    supn_table_destroy(table);
    if (status != SUPN_OK)
        supn_error_prefix(error, "--axis %s: ", axis->name);
    return status;
}

static supn_status refuse(const char *text, supn_error *error) {
    return SUPN_FAIL(
        error, SUPN_ERROR_ARGUMENT,
        "--axis takes NAME=LO:HI, NAME=LO:HI:log, NAME=V,V,... or NAME=@FILE, not '%s'", text);
}

supn_status supn_axis_parse(const char *text, supn_axis *axis, supn_error *error) {
    *axis = (supn_axis){.text = text};
    const char *equals = strchr(text, '=');
    if (!equals || equals == text)
        return refuse(text, error);
    const char *levels = equals + 1;
    axis->name = strndup(text, (size_t)(equals - text));
    if (!axis->name)
        return SUPN_FAIL_MEMORY(error);
    if (*levels == '@')
        return read_levels(levels + 1, axis, error);
    if (!strchr(levels, ':')) {
        axis->levels = calloc(strlen(levels) + 1, sizeof *axis->levels);
        if (!axis->levels)
            return SUPN_FAIL_MEMORY(error);
        return parse_list(levels, axis) ? SUPN_OK : refuse(text, error);
    }
    if (!parse_range(levels, axis))
        return refuse(text, error);
    if (axis->logarithmic && !(axis->first > 0 && axis->last > 0))
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                         "--axis %s: the ends of a logarithmic axis must be above zero", text);
    return SUPN_OK;
}

void supn_axis_destroy(supn_axis *axis) {
    free(axis->name);
    free(axis->levels);
}

/* The weighted mean is exact where the ends and the step are whole numbers. */
static double between(double first, double last, size_t k, size_t steps) {
    return (double)(((long double)first * (steps - k) + (long double)last * k) / steps);
}

supn_status supn_axis_levels(const supn_axis *axis, size_t count, const char *origin,
                             double *levels, supn_error *error) {
    if (axis->count && axis->count != count)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                         "%s: --axis %s has %zu levels, but the values have %zu along it", origin,
                         axis->name, axis->count, count);
    if (axis->count) {
        memcpy(levels, axis->levels, count * sizeof *levels);
        return SUPN_OK;
    }
    if ((count == 1) != (axis->first == axis->last))
        return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                         "%s: --axis %s runs from %g to %g, but the values have %zu along it",
                         origin, axis->name, axis->first, axis->last, count);
    for (size_t k = 1; k + 1 < count; k++)
        levels[k] = axis->logarithmic
                        ? pow(10, between(log10(axis->first), log10(axis->last), k, count - 1))
                        : between(axis->first, axis->last, k, count - 1);
    levels[0] = axis->first;
    levels[count - 1] = axis->last;
    return SUPN_OK;
}
