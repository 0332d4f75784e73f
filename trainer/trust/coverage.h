/* How much of its box a table fills. */
#ifndef SUPN_TRAINER_TRUST_COVERAGE_H
#define SUPN_TRAINER_TRUST_COVERAGE_H

#include "trust/residuals.h"

/* A finding for the input whose range is filled least, and one for the pair of inputs whose plane
   is, if much of either is empty. */
supn_status supn_coverage_report(supn_model *model, const supn_fit_options *options,
                                 const supn_samples *samples, supn_error *error);

#endif
