#include "trust/residuals.h"

#include "families/predict.h"

#include <math.h>
#include <stdlib.h>

static const double MOST_WORK = 1e8; /* rows times parameters */
static const double LEAST_ROWS = 5000, MOST_ROWS = 100000;

supn_status supn_residuals_gather(const supn_dataset *data, supn_residuals *residuals,
                                  supn_error *error) {
    *residuals = (supn_residuals){0};
    supn_row_list *list = &residuals->list;
    SUPN_TRY(supn_rows_copy(&data->rows, list, error));
    const double affordable = MOST_WORK / supn_model_parameter_count(data->model);
    const size_t rows = list->count, most = (size_t)fmin(fmax(affordable, LEAST_ROWS), MOST_ROWS);
    supn_rows_thin(list, most);
    residuals->sampled = list->count < rows;
    SUPN_TRY(supn_dataset_samples(data, list, &residuals->samples, error));
    SUPN_TRY(supn_row_tree_create(&residuals->samples, &residuals->tree, error));
    return supn_predict_residuals(data->model, &residuals->samples, &residuals->values, error);
}

void supn_residuals_destroy(supn_residuals *residuals) {
    free(residuals->list.rows);
    supn_row_tree_destroy(&residuals->tree);
    supn_samples_destroy(&residuals->samples);
    free(residuals->values);
}
