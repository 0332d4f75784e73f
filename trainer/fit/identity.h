/* Hashes by which ranks and checkpoints tell that they belong to the same fit. */
#ifndef SUPN_TRAINER_FIT_IDENTITY_H
#define SUPN_TRAINER_FIT_IDENTITY_H

#include "data/dataset.h"

typedef struct supn_identity {
    uint64_t data;    /* the samples, and the variables that scale them */
    uint64_t options; /* those that decide the model, but not how long or where it trains */
} supn_identity;

supn_identity supn_identity_of(const supn_dataset *data, const supn_fit_options *options);

#endif
