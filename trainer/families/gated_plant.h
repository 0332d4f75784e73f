/* Placing gates. A descent sharpens and bends a gate, but seldom carries one across the box, so
 * each has to start near the front that it will follow. */
#ifndef SUPN_TRAINER_FAMILIES_GATED_PLANT_H
#define SUPN_TRAINER_FAMILIES_GATED_PLANT_H

#include "families/trainable.h"

/* The `plant` and `renew` of trainable.h. */
supn_status supn_gated_plant(const supn_shape *shape, const supn_samples *samples, size_t first,
                             supn_random *random, double *parameters, supn_error *error);
supn_status supn_gated_renew(const supn_shape *shape, const supn_samples *samples,
                             supn_random *random, double *parameters, supn_error *error);

#endif
