/* What a fit writes into its model besides the weights. */
#ifndef SUPN_TRAINER_NOTES_H
#define SUPN_TRAINER_NOTES_H

#include "data/dataset.h"
#include "train.h"

/* Measures data->model, and gives it "provenance", "errors" and "history". */
supn_status supn_notes_record(const supn_dataset *data, const supn_fit_options *options,
                              const char *optimizer, const supn_run *run, supn_error *error);

#endif
