/* Regions of the model's box in which the table has no values. */
#ifndef SUPN_TRAINER_TRUST_HOLES_H
#define SUPN_TRAINER_TRUST_HOLES_H

#include "data/dataset.h"
#include "trust/findings.h"

/* Adds a finding of the kind "hole" if the rows that lack an output, and the nodes that a grid
   lacks, lie together rather than scattered. */
supn_status supn_holes_report(const supn_dataset *data, supn_findings *findings, supn_error *error);

#endif
