#include "data/dataset.h"

#include "box.h"
#include "data/marks.h"
#include "data/spread.h"
#include "message.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static supn_status check_domain(const supn_roles *roles, const supn_data_options *options,
                                supn_error *error) {
    SUPN_TRY(supn_box_check_count(options->domain, options->domain_count, roles->inputs, error));
    for (size_t i = 0; i < options->domain_count; i++)
        SUPN_TRY(supn_box_check_range(options->domain + 2 * i, roles->columns[i].mapping.transform,
                                      roles->columns[i].name, error));
    return SUPN_OK;
}

void supn_dataset_range(const supn_dataset *data, size_t column, double *min, double *max) {
    *min = INFINITY;
    *max = -INFINITY;
    supn_rows_extend_range(&data->training_rows, column, min, max);
    supn_rows_extend_range(&data->validation_rows, column, min, max);
    supn_rows_extend_range(&data->test_rows, column, min, max);
}

/* The same, if a double can hold it. */
static supn_status find_range(const supn_dataset *data, size_t column, double *min, double *max,
                              supn_error *error) {
    const supn_role *role = &data->roles.columns[column];
    supn_dataset_range(data, column, min, max);
    if (!isfinite(*max - *min))
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: the range of '%s' is too wide for a double",
                         supn_table_origin(role->table), role->name);
    return SUPN_OK;
}

static supn_status set_input(const supn_dataset *data, const supn_data_options *options, size_t i,
                             supn_input *input, supn_error *error) {
    const supn_role *role = &data->roles.columns[i];
    input->transform = role->mapping.transform;
    input->transform_scale = role->mapping.scale;
    SUPN_TRY(find_range(data, i, &input->min, &input->max, error));
    if (options->domain_count) {
        input->min = options->domain[2 * i];
        input->max = options->domain[2 * i + 1];
    } else if (input->min == input->max) {
        const double margin = 1e-6 * (input->min == 0 ? 1 : fabs(input->min));
        input->min -= margin;
        input->max += margin;
    }
    if (!isnormal(supn_input_slope(input)))
        return SUPN_FAIL(
            error, SUPN_ERROR_INPUT,
            "%s: the range of '%s' is too wide or too narrow for a double; change its units",
            supn_table_origin(role->table), role->name);
    input->name = strdup(role->name);
    return input->name ? SUPN_OK : SUPN_FAIL_MEMORY(error);
}

/* Offset and scale are the weighted mean and standard deviation of the training rows. They are
   summed in units of the range, where squares neither overflow nor vanish. */
static supn_status set_output(const supn_dataset *data, size_t column, supn_output *output,
                              supn_error *error) {
    const supn_role *role = &data->roles.columns[column];
    const supn_row_list *list = &data->training_rows;
    const double *weights = data->training.weights;
    double min, max, mean = 0, variance = 0;
    SUPN_TRY(find_range(data, column, &min, &max, error));
    const double low = supn_mapping_forward(role->mapping, min),
                 high = supn_mapping_forward(role->mapping, max);
    *output = (supn_output){.transform = role->mapping.transform,
                            .offset = fmin(low, high),
                            .scale = fabs(high - low),
                            .transform_scale = role->mapping.scale};
    for (size_t k = 0; k < list->count; k++)
        mean += weights[k] * supn_output_to_unit(output, supn_rows_value(list, column, k));
    for (size_t k = 0; k < list->count; k++) {
        const double deviation =
            supn_output_to_unit(output, supn_rows_value(list, column, k)) - mean;
        variance += weights[k] * deviation * deviation;
    }
    output->offset += output->scale * mean;
    output->scale *= sqrt(variance);
    output->name = strdup(role->name);
    return output->name ? SUPN_OK : SUPN_FAIL_MEMORY(error);
}

static supn_status create_weighted(const supn_row_list *list, supn_samples *samples,
                                   supn_error *error) {
    const supn_roles *roles = list->roles;
    SUPN_TRY(supn_samples_create(list->count, roles->inputs, roles->outputs, samples, error));
    double *weights = samples->weights, largest = 0, total = 0;
    for (size_t k = 0; k < list->count; k++) {
        weights[k] = roles->weighted ? supn_rows_value(list, roles->inputs + roles->outputs, k) : 1;
        largest = fmax(largest, weights[k]);
    }
    for (size_t k = 0; k < list->count; k++)
        total += weights[k] /= largest;
    for (size_t k = 0; k < list->count; k++)
        weights[k] /= total;
    return SUPN_OK;
}

static void scale_rows(const supn_model *model, const supn_row_list *list, supn_samples *samples) {
    const size_t rows = list->count;
    for (size_t i = 0; i < samples->inputs; i++)
        for (size_t k = 0; k < rows; k++)
            samples->t[i * rows + k] =
                supn_input_to_unit(&model->inputs[i], supn_rows_value(list, i, k));
    for (size_t q = 0; q < samples->outputs; q++)
        for (size_t k = 0; k < rows; k++)
            samples->v[q * rows + k] = supn_output_to_unit(
                &model->outputs[q], supn_rows_value(list, samples->inputs + q, k));
}

supn_status supn_dataset_samples(const supn_dataset *data, const supn_row_list *list,
                                 supn_samples *samples, supn_error *error) {
    SUPN_TRY(create_weighted(list, samples, error));
    scale_rows(data->model, list, samples);
    return SUPN_OK;
}

static supn_status choose_rows(const supn_data_options *options, supn_dataset *data,
                               supn_error *error) {
    SUPN_TRY(supn_rows_gather(&data->roles, options, &data->rows, error));
    SUPN_TRY(supn_rows_copy(&data->rows, &data->training_rows, error));
    if (options->validation) {
        SUPN_TRY(supn_rows_gather(&data->validation_roles, options, &data->given_rows, error));
        SUPN_TRY(supn_rows_copy(&data->given_rows, &data->validation_rows, error));
        SUPN_TRY(supn_rows_hold_out(&data->validation_rows, NULL, &data->test_rows, error));
    } else {
        SUPN_TRY(supn_rows_hold_out(&data->training_rows, &data->validation_rows, &data->test_rows,
                                    error));
        data->refittable = data->validation_rows.count > 0;
    }
    supn_message(&options->reporter, SUPN_FIT_NOTE,
                 "rows:    %zu to train on, %zu to validate, %zu held out",
                 data->training_rows.count, data->validation_rows.count, data->test_rows.count);
    if (data->validation_rows.count == 0)
        supn_message(&options->reporter, SUPN_FIT_WARNING,
                     "too few points to hold any out: the errors are those of the training rows, "
                     "and say little about other points");
    return SUPN_OK;
}

supn_status supn_dataset_create(const supn_table *table, const supn_data_options *options,
                                supn_dataset *data, supn_error *error) {
    *data = (supn_dataset){.options = *options};
    const supn_roles *roles = &data->roles;
    SUPN_TRY(supn_roles_choose(table, options, &data->roles, error));
    SUPN_TRY(check_domain(roles, options, error));
    if (options->validation)
        SUPN_TRY(supn_roles_match(table, options, roles, &data->validation_roles, error));
    supn_spread_choose_transforms(&data->roles, &data->validation_roles, options);
    supn_roles_announce(roles, options);
    SUPN_TRY(supn_model_create(roles->inputs, roles->outputs, &data->model, error));
    SUPN_TRY(supn_marks_record(data->model, table, error));
    SUPN_TRY(supn_marks_record(data->model, options->outputs_from, error));
    SUPN_TRY(choose_rows(options, data, error));

    SUPN_TRY(create_weighted(&data->training_rows, &data->training, error));
    for (size_t i = 0; i < roles->inputs; i++)
        SUPN_TRY(set_input(data, options, i, &data->model->inputs[i], error));
    for (size_t q = 0; q < roles->outputs; q++)
        SUPN_TRY(set_output(data, roles->inputs + q, &data->model->outputs[q], error));
    scale_rows(data->model, &data->training_rows, &data->training);
    SUPN_TRY(supn_dataset_samples(data, &data->validation_rows, &data->validation, error));
    return supn_dataset_samples(data, &data->test_rows, &data->test, error);
}

const supn_row_list *supn_dataset_measured_rows(const supn_dataset *data) {
    if (data->test_rows.count)
        return &data->test_rows;
    return data->validation_rows.count ? &data->validation_rows : &data->training_rows;
}

void supn_dataset_destroy(supn_dataset *data) {
    supn_model_destroy(data->model);
    supn_samples_destroy(&data->training);
    supn_samples_destroy(&data->validation);
    supn_samples_destroy(&data->test);
    free(data->rows.rows);
    free(data->given_rows.rows);
    free(data->test_rows.rows);
    free(data->training_rows.rows);
    free(data->validation_rows.rows);
    supn_roles_destroy(&data->validation_roles);
    supn_roles_destroy(&data->roles);
}
