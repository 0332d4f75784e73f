/* Choosing the columns to fit in log space. */
#ifndef SUPN_TRAINER_DATA_LOGS_H
#define SUPN_TRAINER_DATA_LOGS_H

#include "data/roles.h"

/* Marks the columns that are positive, span decades, and are spread far more evenly in log space.
   Marks the same in `validation`, which has no columns when there is no such table. */
void supn_logs_choose(supn_roles *roles, supn_roles *validation, const supn_fit_options *options);

#endif
