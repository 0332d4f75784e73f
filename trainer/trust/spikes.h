/* Values between the rows that lie far from all those around them. */
#ifndef SUPN_TRAINER_TRUST_SPIKES_H
#define SUPN_TRAINER_TRUST_SPIKES_H

#include "data/dataset.h"
#include "trust/findings.h"

/* A finding for each output of data->model that has any. */
supn_status supn_spikes_report(const supn_dataset *data, supn_findings *findings,
                               supn_error *error);

#endif
