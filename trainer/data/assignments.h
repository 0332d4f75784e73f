/* Reading a list of the form "COLUMNS=VALUE,COLUMNS=VALUE", which sets something for some columns.
 */
#ifndef SUPN_TRAINER_DATA_ASSIGNMENTS_H
#define SUPN_TRAINER_DATA_ASSIGNMENTS_H

#include "data/roles.h"

/* Gives `value` to one input or output, whose place in roles->columns is `variable`. */
typedef supn_status supn_assign(size_t variable, const char *value, void *context,
                                supn_error *error);

/* Calls `assign` for each column of the selection, which must all be inputs or outputs. `joined`
 * has the columns that the roles' positions count. `what` completes "column 'x' is to be". */
supn_status supn_assign_columns(const supn_table *joined, const supn_roles *roles,
                                const char *selection, const char *value, const char *what,
                                supn_assign *assign, void *context, supn_error *error);
/* The same for each item of a list, which may be NULL. */
supn_status supn_assign_list(const supn_table *joined, const supn_roles *roles, const char *list,
                             const char *what, supn_assign *assign, void *context,
                             supn_error *error);

#endif
