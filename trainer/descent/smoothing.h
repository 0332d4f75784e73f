/* Training away the spikes that an unregularised fit has between its rows. */
#ifndef SUPN_TRAINER_DESCENT_SMOOTHING_H
#define SUPN_TRAINER_DESCENT_SMOOTHING_H

#include "data/dataset.h"
#include "descent/descent.h"

/* If data->model, of one part, has spikes, trains it on briefly with the probes as light rows.
 * Keeps the result only if the spikes shrink and the validation error does not suffer. */
supn_status supn_spikes_suppress(const supn_dataset *data, const supn_trainable *trainable,
                                 const supn_schedule *schedule, supn_error *error);

#endif
