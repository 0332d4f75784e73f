/* What a model leaves unexplained. */
#ifndef SUPN_TRAINER_TRUST_RESIDUALS_H
#define SUPN_TRAINER_TRUST_RESIDUALS_H

#include "data/dataset.h"
#include "data/neighbours.h"

/* The table's rows, or a sample of those of a long one, with the residuals of data->model. */
typedef struct supn_residuals {
    supn_row_list list;
    supn_samples samples;
    supn_row_tree tree; /* of the samples */
    double *values;     /* [outputs][list.count] */
    bool sampled;
} supn_residuals;

/* The caller destroys the residuals either way. */
supn_status supn_residuals_gather(const supn_dataset *data, supn_residuals *residuals,
                                  supn_error *error);
void supn_residuals_destroy(supn_residuals *residuals);

#endif
