/* Which rows of a table take part in a fit. */
#ifndef SUPN_TRAINER_DATA_ROWS_H
#define SUPN_TRAINER_DATA_ROWS_H

#include "data/roles.h"

typedef struct supn_row_list {
    const supn_roles *roles;
    size_t count;
    size_t *rows; /* from malloc; the holder frees it, after a failure too */
} supn_row_list;

/* Leaves out, with a warning, rows that have a missing value or lie outside options->domain; and
   rows of no weight. Refuses a negative weight, and a value that its column's transform does not
   admit. */
supn_status supn_rows_gather(const supn_roles *roles, const supn_data_options *options,
                             supn_row_list *list, supn_error *error);
/* The copy has room for every row of the table. */
supn_status supn_rows_copy(const supn_row_list *list, supn_row_list *copy, supn_error *error);
/* Keeps a fixed pseudo-random choice of at most that many rows, in their order. */
void supn_rows_thin(supn_row_list *list, size_t most);
/* Widens [*min, *max] to take in the column's values. */
void supn_rows_extend_range(const supn_row_list *list, size_t column, double *min, double *max);
/* A table of the rows, with the roles' columns in their order. Each row keeps its line. The list
 * must not be empty. */
supn_status supn_rows_to_table(const supn_row_list *list, supn_table **table, supn_error *error);

/* A hash of the inputs of the list's k-th row. */
uint64_t supn_rows_hash(const supn_row_list *list, size_t k);

typedef struct supn_point {
    uint64_t hash;
    size_t row; /* its place in the list */
} supn_point;

/* For qsort: by hash, and then by row. */
int supn_points_compare(const void *left, const void *right);
/* Fills points[list->count] in the order of their hashes, so that repeats stand together. */
void supn_rows_by_point(const supn_row_list *list, supn_point *points);

/* The value of the roles' column in the list's k-th row. */
static inline double supn_rows_value(const supn_row_list *list, size_t column, size_t k) {
    return list->roles->columns[column].values[list->rows[k]];
}

#endif
