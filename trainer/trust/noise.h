/* The error below which no model of a table can go. */
#ifndef SUPN_TRAINER_TRUST_NOISE_H
#define SUPN_TRAINER_TRUST_NOISE_H

#include "metadata.h"
#include "trust/residuals.h"

/* noise[outputs]: the largest of the estimates that the table supports. */
supn_status supn_noise_estimate(const supn_model *model, const supn_residuals *residuals,
                                supn_noise *noise, supn_error *error);

#endif
