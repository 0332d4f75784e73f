#include "trust/residuals.h"

#include "random.h"

#include <math.h>
#include <stdlib.h>

static const double MOST_WORK = 1e8; /* rows times parameters */
static const double LEAST_ROWS = 5000, MOST_ROWS = 100000;

supn_status supn_residuals_of(const supn_model *model, const supn_samples *samples,
                              double **residuals, supn_error *error) {
    const size_t rows = samples->rows;
    double *r = *residuals = calloc(rows * samples->outputs + 1, sizeof *r);
    if (!r)
        return SUPN_FAIL_MEMORY(error);
    supn_evaluator *evaluator;
    SUPN_TRY(supn_evaluator_create(model, 0, SUPN_OUTSIDE_CLAMP, &evaluator, error));
    double x[SUPN_MAX_INPUTS], y[SUPN_MAX_OUTPUTS];
    for (size_t k = 0; k < rows; k++) {
        for (size_t i = 0; i < samples->inputs; i++)
            x[i] = supn_input_from_unit(&model->inputs[i], samples->t[i * rows + k]);
        supn_evaluator_run(evaluator, x, y, NULL, NULL);
        for (size_t q = 0; q < samples->outputs; q++)
            r[q * rows + k] =
                samples->v[q * rows + k] - supn_output_to_unit(&model->outputs[q], y[q]);
    }
    supn_evaluator_destroy(evaluator);
    return SUPN_OK;
}

supn_status supn_residuals_gather(const supn_dataset *data, supn_residuals *residuals,
                                  supn_error *error) {
    *residuals = (supn_residuals){0};
    supn_row_list *list = &residuals->list;
    SUPN_TRY(supn_dataset_all_rows(data, list, error));
    const double affordable = MOST_WORK / supn_model_parameter_count(data->model);
    const size_t rows = list->count, most = (size_t)fmin(fmax(affordable, LEAST_ROWS), MOST_ROWS);
    supn_random random = {0};
    list->count = 0;
    for (size_t k = 0; k < rows; k++)
        if (supn_random_next(&random) % (rows - k) < most - list->count)
            list->rows[list->count++] = list->rows[k];
    residuals->sampled = list->count < rows;
    SUPN_TRY(supn_dataset_samples(data, list, &residuals->samples, error));
    return supn_residuals_of(data->model, &residuals->samples, &residuals->values, error);
}

void supn_residuals_destroy(supn_residuals *residuals) {
    free(residuals->list.rows);
    supn_samples_destroy(&residuals->samples);
    free(residuals->values);
}
