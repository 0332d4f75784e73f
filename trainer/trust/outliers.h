/* Rows that disagree with both the model and the rows around them. */
#ifndef SUPN_TRAINER_TRUST_OUTLIERS_H
#define SUPN_TRAINER_TRUST_OUTLIERS_H

#include "trust/findings.h"
#include "trust/residuals.h"

/* Adds a finding for each output that has outliers. */
supn_status supn_outliers_report(const supn_model *model, supn_findings *findings,
                                 const supn_residuals *residuals, supn_error *error);

#endif
