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
   rows of no weight. Refuses a negative weight, and a logarithm that does not exist. */
supn_status supn_rows_gather(const supn_roles *roles, const supn_fit_options *options,
                             supn_row_list *list, supn_error *error);
/* Moves about a fifth of the rows to `held`, or none from a very short list. The choice depends on
   a row's inputs alone, so repeated points stay together, and each input's extremes stay behind. */
supn_status supn_rows_hold_out(supn_row_list *list, supn_row_list *held, supn_error *error);

/* The value of the roles' column in the list's k-th row. */
static inline double supn_rows_value(const supn_row_list *list, size_t column, size_t k) {
    return list->roles->columns[column].values[list->rows[k]];
}

#endif
