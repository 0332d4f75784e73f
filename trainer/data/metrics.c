#include "data/metrics.h"

#include "choice.h"
#include "json.h"

#include <math.h>
#include <stdlib.h>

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

/* The 2-norm and the largest magnitude of a stream, without overflow or underflow. NaN sticks. */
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

static double transformed(supn_transform transform, double y) {
    return transform == SUPN_TRANSFORM_LOG ? log(y) : y;
}

supn_errors supn_errors_measure(size_t count, const double *y, const double *p,
                                supn_transform transform) {
    double mean = 0, min = INFINITY, max = -INFINITY;
    for (size_t k = 0; k < count; k++) {
        const double value = transformed(transform, y[k]);
        mean += (value - mean) / (k + 1);
        min = fmin(min, value);
        max = fmax(max, value);
    }
    norm error = {0}, spread = {0}, plain_error = {0}, size = {0}, relative = {0};
    for (size_t k = 0; k < count; k++) {
        const double value = transformed(transform, y[k]);
        add(&error, transformed(transform, p[k]) - value);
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

supn_status supn_errors_of_model(const supn_model *model, const supn_row_list *list,
                                 supn_errors *errors, supn_error *error) {
    const size_t rows = list->count, inputs = model->input_count, outputs = model->output_count;
    supn_evaluator *evaluator;
    SUPN_TRY(supn_evaluator_create(model, 0, SUPN_OUTSIDE_CLAMP, &evaluator, error));
    double *x = calloc(inputs + outputs + (outputs + 1) * rows, sizeof *x);
    if (!x) {
        supn_evaluator_destroy(evaluator);
        return SUPN_FAIL_MEMORY(error);
    }
    double *y = x + inputs, *truth = y + outputs, *predicted = truth + rows; /* [outputs][rows] */
    for (size_t k = 0; k < rows; k++) {
        for (size_t i = 0; i < inputs; i++)
            x[i] = supn_rows_value(list, i, k);
        supn_evaluator_run(evaluator, x, y, NULL, NULL);
        for (size_t q = 0; q < outputs; q++)
            predicted[q * rows + k] = y[q];
    }
    for (size_t q = 0; q < outputs; q++) {
        for (size_t k = 0; k < rows; k++)
            truth[k] = supn_rows_value(list, inputs + q, k);
        errors[q] =
            supn_errors_measure(rows, truth, predicted + q * rows, model->outputs[q].transform);
    }
    free(x);
    supn_evaluator_destroy(evaluator);
    return SUPN_OK;
}

supn_status supn_errors_on_table(const supn_model *model, const supn_table *table,
                                 supn_errors *errors, supn_error *error) {
    supn_roles roles;
    supn_row_list list = {0};
    supn_status status = supn_roles_of_model(model, table, NULL, &roles, error);
    if (status == SUPN_OK)
        status = supn_rows_gather(&roles, &(supn_fit_options){0}, &list, error);
    if (status == SUPN_OK)
        status = supn_errors_of_model(model, &list, errors, error);
    free(list.rows);
    supn_roles_destroy(&roles);
    return status;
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
