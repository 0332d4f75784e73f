/* A way out of a stall. Descent sharpens a neuron slowly and never moves one across the domain, so
   jumps and cusps stay blurred; this plants a sharp neuron at one, and pulls the least useful. */
#ifndef SUPN_TRAINER_FAMILIES_SUPN_RENEW_H
#define SUPN_TRAINER_FAMILIES_SUPN_RENEW_H

#include "families/trainable.h"

/* The `renew` of trainable.h. */
supn_status supn_renew_neuron(const supn_shape *shape, const supn_samples *samples,
                              supn_random *random, double *parameters, supn_error *error);

#endif
