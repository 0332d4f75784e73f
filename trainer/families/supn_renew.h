/* A way out of a stall. A descent sharpens a neuron slowly and never moves one across the box, so
   jumps and cusps stay blurred. This puts a sharp neuron at such a place, and removes the least
   useful neuron. */
#ifndef SUPN_TRAINER_FAMILIES_SUPN_RENEW_H
#define SUPN_TRAINER_FAMILIES_SUPN_RENEW_H

#include "families/trainable.h"

/* The `renew` of trainable.h. */
supn_status supn_renew_neuron(const supn_shape *shape, const supn_samples *samples,
                              supn_random *random, double *parameters, supn_error *error);

#endif
