/* What a fit writes into its model besides the weights. */
#ifndef SUPN_TRAINER_FIT_NOTES_H
#define SUPN_TRAINER_FIT_NOTES_H

#include "data/dataset.h"
#include "data/metrics.h"
#include "descent/descent.h"

/* Gives the model its "errors": errors[outputs], from that many rows of that kind. */
supn_status supn_notes_set_errors(supn_model *model, const char *source, size_t rows,
                                  const supn_errors *errors, supn_error *error);
/* Measures data->model, and gives it "errors". Whoever refits calls this first. */
supn_status supn_notes_measure(const supn_dataset *data, supn_error *error);
/* Gives the final data->model its "provenance", "history" and "fingerprint", its "errors" unless it
   was refitted, and what trust/review.h finds. */
supn_status supn_notes_record(const supn_dataset *data, const supn_fit_options *options,
                              const char *optimizer, const supn_run *run, supn_error *error);
/* One key of a model's provenance, or NULL. */
const json_t *supn_notes_provenance(const supn_model *model, const char *key);

#endif
