/* Values between the rows that lie far from all those around them. */
#ifndef SUPN_TRAINER_TRUST_SPIKES_H
#define SUPN_TRAINER_TRUST_SPIKES_H

#include "data/dataset.h"
#include "descent/descent.h"

/* If data->model, of one part, has spikes, trains it on briefly with the probes as light rows.
   Keeps the result only if the spikes shrink and the validation error does not suffer. */
supn_status supn_spikes_suppress(const supn_dataset *data, const supn_fit_options *options,
                                 const supn_trainable *trainable, const supn_schedule *schedule,
                                 supn_error *error);
/* A finding for each output of data->model that has any. */
supn_status supn_spikes_report(const supn_dataset *data, const supn_fit_options *options,
                               supn_error *error);

#endif
