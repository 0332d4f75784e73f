/* The last look at a fitted model. */
#ifndef SUPN_TRAINER_TRUST_REVIEW_H
#define SUPN_TRAINER_TRUST_REVIEW_H

#include "data/dataset.h"

/* Gives data->model, whose errors are recorded, its "findings", "noise" and "tolerance_met". */
supn_status supn_review(const supn_dataset *data, const supn_fit_options *options,
                        supn_error *error);

#endif
