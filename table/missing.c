/* Values that the user says stand for a missing one. */
#include "table.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* The value as a file of floats holds it, if a float can. */
static double as_float(double value) {
    return fabs(value) >= FLT_MIN && fabs(value) <= FLT_MAX ? (float)value : value;
}

static void mark_column(supn_column *column, size_t rows, double value) {
    const double rounded = as_float(value);
    bool any_left = false;
    for (size_t r = 0; r < rows; r++) {
        if (column->values[r] == value || column->values[r] == rounded)
            column->values[r] = NAN;
        any_left |= !isnan(column->values[r]);
    }
    column->numeric &= any_left;
}

supn_status supn_table_mark_missing(supn_table *table, double value, supn_error *error) {
    if (!isfinite(value)) /* such cells are missing already */
        return SUPN_OK;
    double *marks = reallocarray(table->marks, table->mark_count + 1, sizeof *marks);
    if (!marks)
        return SUPN_FAIL_MEMORY(error);
    table->marks = marks;
    marks[table->mark_count++] = value;
    for (size_t c = 0; c < table->column_count; c++)
        mark_column(&table->columns[c], table->row_count, value);
    return SUPN_OK;
}
