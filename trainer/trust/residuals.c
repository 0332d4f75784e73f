#include "trust/residuals.h"

#include "families/families.h"
#include "families/predict.h"
#include "random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double MOST_WORK = 1e8; /* rows times parameters */
static const double LEAST_ROWS = 5000, MOST_ROWS = 100000;

static supn_status subtract_part(const supn_model *model, const supn_part *part,
                                 const supn_samples *samples, double *residuals,
                                 supn_error *error) {
    const size_t rows = samples->rows;
    const supn_family_entry *family;
    SUPN_TRY(supn_families_find(part->family->name, &family, error));
    double *f = calloc(rows * part->shape.outputs + 1, sizeof *f);
    if (!f)
        return SUPN_FAIL_MEMORY(error);
    const supn_status status =
        supn_predict(family->trainable, &part->shape, part->parameters, samples, f, rows, error);
    for (size_t j = 0; j < part->shape.outputs; j++) {
        const size_t q = part->outputs[j];
        if (model->outputs[q].scale == 0) /* a constant, whatever the part gives */
            continue;
        for (size_t k = 0; k < rows; k++)
            residuals[q * rows + k] -= f[j * rows + k];
    }
    free(f);
    return status;
}

supn_status supn_residuals_of(const supn_model *model, const supn_samples *samples,
                              double **residuals, supn_error *error) {
    const size_t count = samples->rows * samples->outputs;
    *residuals = calloc(count + 1, sizeof **residuals);
    if (!*residuals)
        return SUPN_FAIL_MEMORY(error);
    memcpy(*residuals, samples->v, count * sizeof **residuals);
    for (size_t p = 0; p < model->part_count; p++)
        SUPN_TRY(subtract_part(model, &model->parts[p], samples, *residuals, error));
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
    SUPN_TRY(supn_row_tree_create(&residuals->samples, &residuals->tree, error));
    return supn_residuals_of(data->model, &residuals->samples, &residuals->values, error);
}

void supn_residuals_destroy(supn_residuals *residuals) {
    free(residuals->list.rows);
    supn_row_tree_destroy(&residuals->tree);
    supn_samples_destroy(&residuals->samples);
    free(residuals->values);
}
