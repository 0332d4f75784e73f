/* How far predictions p lie from true values y. Every row counts once, whatever its weight. */
#ifndef SUPN_RUNTIME_ERRORS_H
#define SUPN_RUNTIME_ERRORS_H

#include "transform.h"

#include <jansson.h>

/* An error of 0 is 0 on any scale. Any other error is infinite on a scale of 0. */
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

/* These look a name up among all the metrics, and among those that a tolerance can bound. NULL
   names the first. */
supn_status supn_metric_find(const char *name, supn_metric *metric, supn_error *error);
supn_status supn_metric_find_bounded(const char *name, supn_metric *metric, supn_error *error);
const char *supn_metric_name(supn_metric metric);
double supn_errors_get(const supn_errors *errors, supn_metric metric);

/* y[count] and p[count] are in the user's units, and count is at least 1. */
supn_errors supn_errors_measure(size_t count, const double *y, const double *p,
                                supn_mapping mapping);

/* An object with a key for each metric, or NULL when memory runs out. */
json_t *supn_errors_to_json(const supn_errors *errors);
/* A metric that the object lacks is NaN. The object may be NULL. */
supn_errors supn_errors_from_json(const json_t *object);

#endif
