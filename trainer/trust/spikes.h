/* Values between the rows that lie far from all those around them. */
#ifndef SUPN_TRAINER_TRUST_SPIKES_H
#define SUPN_TRAINER_TRUST_SPIKES_H

#include "data/samples.h"
#include "trust/findings.h"

/* Adds a finding for each output that has spikes between those rows. */
supn_status supn_spikes_report(const supn_model *model, const supn_samples *rows,
                               supn_findings *findings, supn_error *error);

#endif
