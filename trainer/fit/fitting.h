/* A fit under way: its options looked up, and its rows prepared. */
#ifndef SUPN_TRAINER_FIT_FITTING_H
#define SUPN_TRAINER_FIT_FITTING_H

#include "backends/device.h"
#include "checkpoint.h"
#include "data/dataset.h"
#include "families/families.h"
#include "metrics.h"
#include "optimizers/optimizers.h"

typedef enum supn_start {
    SUPN_START_RANDOM,
    SUPN_START_CONSTRUCTIVE,
    SUPN_START_CONSTRUCTIVE_MAX
} supn_start;

typedef struct supn_fitting {
    supn_fit_options options; /* with the threads set */
    const supn_family_entry *family;
    const supn_optimizer_entry *optimizer;
    supn_start start;
    supn_metric metric;
    supn_device device;
    supn_dataset data;
    supn_ranks *ranks;           /* or NULL */
    supn_checkpoint *checkpoint; /* or NULL */
    double began;                /* by the clock */
} supn_fitting;

/* Either gives data.model its parts and its notes: by one run of one optimizer at one size, or by
 * the search. */
supn_status supn_fitting_single(supn_fitting *fit, supn_error *error);
supn_status supn_fitting_searched(supn_fitting *fit, supn_error *error);

#endif
