/* Trying logarithms of inputs that span decades, however their rows are spread. */
#ifndef SUPN_TRAINER_SEARCH_AXES_H
#define SUPN_TRAINER_SEARCH_AXES_H

#include "data/dataset.h"
#include "search/search.h"

/* Switches each such input to its logarithm, in the model and the samples, if a small polynomial
   then does clearly better. `pattern` is a search that has not run, and has no probes. */
supn_status supn_axes_try_logs(supn_dataset *data, const supn_search *pattern, supn_error *error);

/* A search's checkpoint opens with the inputs' transforms, so that it need not try them again. */
void supn_axes_save(const supn_model *model, supn_checkpoint *checkpoint);
void supn_axes_load(supn_dataset *data, supn_checkpoint *checkpoint);

#endif
