/* Points between neighbouring rows, where no loss looks and a network can hide a spike. */
#ifndef SUPN_TRAINER_DATA_PROBES_H
#define SUPN_TRAINER_DATA_PROBES_H

#include "data/samples.h"

/* A model f has a spike where |f - v| > margin. */
typedef struct supn_probes {
    supn_samples points; /* at most 4096, perhaps none; v is interpolated, the weights are equal */
    double *margin;      /* [outputs][points.rows] */
} supn_probes;

/* The same samples give the same probes. The caller destroys them either way. */
supn_status supn_probes_create(const supn_samples *samples, supn_probes *probes, supn_error *error);
void supn_probes_destroy(supn_probes *probes);

#endif
