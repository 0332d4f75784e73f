/* Rows that disagree with both the model and the rows around them. */
#ifndef SUPN_TRAINER_TRUST_OUTLIERS_H
#define SUPN_TRAINER_TRUST_OUTLIERS_H

#include "trust/residuals.h"

/* A finding for each output that has any. */
supn_status supn_outliers_report(supn_model *model, const supn_fit_options *options,
                                 const supn_residuals *residuals, supn_error *error);

#endif
