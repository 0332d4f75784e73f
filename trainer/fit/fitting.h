/* A fit under way: its options looked up, and its rows prepared. */
#ifndef SUPN_TRAINER_FIT_FITTING_H
#define SUPN_TRAINER_FIT_FITTING_H

#include "backends/device.h"
#include "cluster/checkpoint.h"
#include "data/dataset.h"
#include "data/metrics.h"
#include "families/families.h"
#include "optimizers/optimizers.h"

/* Past this many parameters a factorisation takes longer than hundreds of passes, and gigabytes. */
enum { SUPN_MOST_FACTORISED = 6000 };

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
    double effort;               /* the share of its default budget that a search gets */
} supn_fitting;

/* supn_fit, whose effort is 1. */
supn_status supn_fit_with_effort(const supn_table *table, const supn_fit_options *options,
                                 double effort, supn_model **model, supn_error *error);

/* Either gives data.model its parts and its notes: by one run of one optimizer at one size, or by
 * the search. */
supn_status supn_fitting_single(supn_fitting *fit, supn_error *error);
supn_status supn_fitting_searched(supn_fitting *fit, supn_error *error);

#endif
