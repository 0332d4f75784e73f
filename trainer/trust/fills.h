/* Fill values: numbers such as -999 or 1e20 that a program wrote where it had no value. */
#ifndef SUPN_TRAINER_TRUST_FILLS_H
#define SUPN_TRAINER_TRUST_FILLS_H

#include "data/rows.h"
#include "model.h"

/* Warns of each value in the rows' columns that looks like one, with its lines. Unless the model is
   NULL, it keeps the warnings as findings of the kind "fill". */
supn_status supn_fills_report(supn_model *model, const supn_fit_options *options,
                              const supn_row_list *list, supn_error *error);

#endif
