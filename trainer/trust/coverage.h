/* How much of its box a table fills. */
#ifndef SUPN_TRAINER_TRUST_COVERAGE_H
#define SUPN_TRAINER_TRUST_COVERAGE_H

#include "trust/findings.h"
#include "trust/residuals.h"

/* Adds a finding for the input whose range the rows fill least, and one for the pair of inputs
   whose plane they fill least, if much of either is empty. Only a box that the user gave can be
   wider than the rows. */
supn_status supn_coverage_report(const supn_model *model, supn_findings *findings,
                                 const supn_samples *samples, bool given_box, supn_error *error);

#endif
