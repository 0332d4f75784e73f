/* What the spread of a column's values says about the transform that suits it. */
#ifndef SUPN_TRAINER_DATA_SPREAD_H
#define SUPN_TRAINER_DATA_SPREAD_H

#include "data/roles.h"

/* Gives a logarithm to the columns that are positive, span decades, and are spread far more evenly
 * in log space, unless their transform is prescribed. Sets the same in `validation`, which has no
 * columns when there is no such table. */
supn_status supn_spread_choose_transforms(supn_roles *roles, supn_roles *validation,
                                          const supn_data_options *options, supn_error *error);
/* A scale for asinh. In a column of one sign it is the smallest size above zero, so that all but
 * the zeros are in log space. Where the sign changes, the smallest sizes are accidents of where the
 * rows fall, and the scale is their lowest decile. */
supn_status supn_spread_scale(const supn_role *role, double *scale, supn_error *error);
/* Whether the sizes of an output's values span so many decades that a model which fits only the
 * large ones would fail the rest. A few zeros are passed over. */
supn_status supn_spread_is_wide(const supn_role *role, bool *wide, supn_error *error);

#endif
