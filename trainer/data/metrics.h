/* Measuring a model's errors on rows. */
#ifndef SUPN_TRAINER_DATA_METRICS_H
#define SUPN_TRAINER_DATA_METRICS_H

#include "data/rows.h"
#include "errors.h"
#include "model.h"

/* errors[outputs] of the model on the rows, by the reference evaluator. */
supn_status supn_errors_of_model(const supn_model *model, const supn_row_list *list,
                                 supn_errors *errors, supn_error *error);
/* The same on a table, whose columns supn_roles_of_model finds. Rows that lack a value are left
 * out. */
supn_status supn_errors_on_table(const supn_model *model, const supn_table *table,
                                 supn_errors *errors, supn_error *error);
#endif
