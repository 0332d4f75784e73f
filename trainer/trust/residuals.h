/* What a model leaves unexplained. */
#ifndef SUPN_TRAINER_TRUST_RESIDUALS_H
#define SUPN_TRAINER_TRUST_RESIDUALS_H

#include "data/dataset.h"

/* *residuals[outputs][rows] = v - f, from malloc; the caller frees them either way. */
supn_status supn_residuals_of(const supn_model *model, const supn_samples *samples,
                              double **residuals, supn_error *error);

/* The table's rows, or a sample of those of a long one, with the residuals of data->model. */
typedef struct supn_evidence {
    supn_row_list list;
    supn_samples samples;
    double *residuals; /* [outputs][list.count] */
    bool sampled;
} supn_evidence;

/* The caller destroys the evidence either way. */
supn_status supn_evidence_gather(const supn_dataset *data, supn_evidence *evidence,
                                 supn_error *error);
void supn_evidence_destroy(supn_evidence *evidence);

#endif
