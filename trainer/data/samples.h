/* Rows in the units that a model's parts work in. */
#ifndef SUPN_TRAINER_DATA_SAMPLES_H
#define SUPN_TRAINER_DATA_SAMPLES_H

#include "status.h"

typedef struct supn_samples {
    size_t rows, inputs, outputs;
    double *t;       /* [inputs][rows], in [-1, 1]; owns the other two */
    double *v;       /* [outputs][rows] */
    double *weights; /* [rows], adding up to 1 */
} supn_samples;

/* Allocates the arrays for the caller to fill. */
supn_status supn_samples_create(size_t rows, size_t inputs, size_t outputs, supn_samples *samples,
                                supn_error *error);
/* A fixed pseudo-random choice of `rows` of the rows, which must not be more than there are. */
supn_status supn_samples_thin(const supn_samples *samples, size_t rows, supn_samples *thinned,
                              supn_error *error);
/* The highest degree that an input's distinct values determine, up to `most`, or 2000. */
unsigned supn_samples_supported_degree(const supn_samples *samples, size_t input, unsigned most);
void supn_samples_destroy(supn_samples *samples);

#endif
