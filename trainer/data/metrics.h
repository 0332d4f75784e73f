/* How far predictions p lie from true values y. Every row counts once, whatever its weight. */
#ifndef SUPN_TRAINER_DATA_METRICS_H
#define SUPN_TRAINER_DATA_METRICS_H

#include "data/rows.h"
#include "model.h"

/* No error is 0 on any scale; any other error on a scale of 0 is infinite. */
typedef struct supn_errors {
    double rms;      /* RMS error over the standard deviation of y, both after the transform */
    double max;      /* largest error over the range of y, likewise */
    double relative; /* max |p - y| / |y| */
    double rel_l2;   /* |p - y|_2 / |y|_2 */
    double rel_linf; /* max |p - y| / max |y| */
} supn_errors;

/* The fields above, in order. A tolerance can bound those before SUPN_METRIC_REL_L2. */
typedef enum supn_metric {
    SUPN_METRIC_RMS,
    SUPN_METRIC_MAX,
    SUPN_METRIC_RELATIVE,
    SUPN_METRIC_REL_L2,
    SUPN_METRIC_REL_LINF,
    SUPN_METRIC_COUNT
} supn_metric;

/* Among all, or among those of a tolerance. NULL names the first. */
supn_status supn_metric_find(const char *name, supn_metric *metric, supn_error *error);
supn_status supn_metric_find_bounded(const char *name, supn_metric *metric, supn_error *error);
const char *supn_metric_name(supn_metric metric);
double supn_errors_get(const supn_errors *errors, supn_metric metric);

/* y[count] and p[count] are in the user's units; count >= 1. */
supn_errors supn_errors_measure(size_t count, const double *y, const double *p,
                                supn_transform transform);
/* errors[outputs] of the model on the rows, by the reference evaluator. */
supn_status supn_errors_of_model(const supn_model *model, const supn_row_list *list,
                                 supn_errors *errors, supn_error *error);
/* The same on a table, whose columns supn_roles_of_model finds. Rows that lack a value are left
 * out. */
supn_status supn_errors_on_table(const supn_model *model, const supn_table *table,
                                 supn_errors *errors, supn_error *error);
/* NULL when memory runs out. */
json_t *supn_errors_to_json(const supn_errors *errors);

#endif
