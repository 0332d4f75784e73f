/* The transforms and bounds that the user asks for. */
#ifndef SUPN_TRAINER_DATA_PRESCRIBED_H
#define SUPN_TRAINER_DATA_PRESCRIBED_H

#include "data/roles.h"

/* Applies options->log, options->transform and options->bounds to the roles. `joined` has the
 * columns that their positions count. */
supn_status supn_prescribe(const supn_table *joined, const supn_data_options *options,
                           supn_roles *roles, supn_error *error);

#endif
