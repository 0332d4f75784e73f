/* Telling the user what a fit found in the table, and what it made of it. */
#ifndef SUPN_TRAINER_FIT_ANNOUNCE_H
#define SUPN_TRAINER_FIT_ANNOUNCE_H

#include "data/dataset.h"

/* Says whether the rows form a grid or sweeps, and of what levels. */
supn_status supn_announce_arrangement(const supn_dataset *data, supn_error *error);
/* Says which parts add to each output. */
supn_status supn_announce_parts(const supn_model *model, const supn_reporter *reporter,
                                supn_error *error);

#endif
