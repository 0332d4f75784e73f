#include "errors.h"

#include "choice.h"
#include "json.h"

#include <math.h>

static const char *const metric_names[SUPN_METRIC_COUNT] = {"rms", "max", "relative", "rel_l2",
                                                            "rel_linf"};

static supn_status find(const char *name, size_t count, supn_metric *metric, supn_error *error) {
    size_t found = 0;
    SUPN_TRY(supn_choose("metric", name, metric_names, count, &found, error));
    *metric = (supn_metric)found;
    return SUPN_OK;
}

supn_status supn_metric_find(const char *name, supn_metric *metric, supn_error *error) {
    return find(name, SUPN_METRIC_COUNT, metric, error);
}

supn_status supn_metric_find_bounded(const char *name, supn_metric *metric, supn_error *error) {
    return find(name, SUPN_METRIC_REL_L2, metric, error);
}

const char *supn_metric_name(supn_metric metric) {
    return metric_names[metric];
}

double supn_errors_get(const supn_errors *errors, supn_metric metric) {
    const double all[SUPN_METRIC_COUNT] = {errors->rms, errors->max, errors->relative,
                                           errors->rel_l2, errors->rel_linf};
    return all[metric];
}

/* Accumulates the 2-norm and the largest magnitude of a stream of numbers, without overflow or
   underflow. After a NaN, the result is NaN. */
typedef struct norm {
    double largest, squares; /* the squares are in units of the largest */
} norm;

static void add(norm *sum, double value) {
    const double size = fabs(value);
    if (size > sum->largest || isnan(size)) {
        sum->squares = 1 + sum->squares * (sum->largest / size) * (sum->largest / size);
        sum->largest = size;
    } else if (size > 0) {
        sum->squares += (size / sum->largest) * (size / sum->largest);
    }
}

static double ratio(double error, double scale) {
    return error == 0 ? 0 : error / scale;
}

static double norm_ratio(norm error, norm scale) {
    return ratio(error.largest, scale.largest) * sqrt(error.squares / fmax(scale.squares, 1));
}

supn_errors supn_errors_measure(size_t count, const double *y, const double *p,
                                supn_mapping mapping) {
    double mean = 0, min = INFINITY, max = -INFINITY;
    for (size_t k = 0; k < count; k++) {
        const double value = supn_mapping_forward(mapping, y[k]);
        mean += (value - mean) / (k + 1);
        min = fmin(min, value);
        max = fmax(max, value);
    }
    norm error = {0}, spread = {0}, plain_error = {0}, size = {0}, relative = {0};
    for (size_t k = 0; k < count; k++) {
        const double value = supn_mapping_forward(mapping, y[k]);
        add(&error, supn_mapping_forward(mapping, p[k]) - value);
        add(&spread, value - mean);
        add(&plain_error, p[k] - y[k]);
        add(&size, y[k]);
        add(&relative, ratio(p[k] - y[k], y[k]));
    }
    return (supn_errors){.rms = norm_ratio(error, spread),
                         .max = ratio(error.largest, max - min),
                         .relative = relative.largest,
                         .rel_l2 = norm_ratio(plain_error, size),
                         .rel_linf = ratio(plain_error.largest, size.largest)};
}

json_t *supn_errors_to_json(const supn_errors *errors) {
    json_t *object = json_object();
    for (supn_metric m = 0; object && m < SUPN_METRIC_COUNT; m++)
        if (!supn_json_set(object, metric_names[m], supn_json_number(supn_errors_get(errors, m)))) {
            json_decref(object);
            object = NULL;
        }
    return object;
}

supn_errors supn_errors_from_json(const json_t *object) {
    double all[SUPN_METRIC_COUNT];
    for (supn_metric m = 0; m < SUPN_METRIC_COUNT; m++)
        all[m] = supn_json_or_nan(json_object_get(object, metric_names[m]));
    return (supn_errors){all[0], all[1], all[2], all[3], all[4]};
}
