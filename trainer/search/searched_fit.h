/* A fit whose size is searched for, from the data set to the finished model. */
#ifndef SUPN_TRAINER_SEARCH_SEARCHED_FIT_H
#define SUPN_TRAINER_SEARCH_SEARCHED_FIT_H

#include "backends/backend.h"
#include "checkpoint.h"
#include "data/dataset.h"
#include "metrics.h"

/* Gives data->model its parts and its notes. The fit began at that reading of the clock. The ranks
   and the checkpoint may be NULL. */
supn_status supn_searched_fit(supn_dataset *data, const supn_backend *backend,
                              const supn_fit_options *options, supn_metric metric,
                              supn_ranks *ranks, supn_checkpoint *checkpoint, double began,
                              supn_error *error);

#endif
