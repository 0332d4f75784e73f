/* How far beyond its rows the box of a table reaches. */
#ifndef SUPN_TRAINER_DATA_REACH_H
#define SUPN_TRAINER_DATA_REACH_H

#include "data/grid.h"

/* Points drawn at random stop short of their range, and the next one may fall beyond them. If the
 * input's values look drawn like that, this widens [*min, *max] to where that becomes unlikely. */
supn_status supn_reach_extend(const supn_row_list *list, const supn_grid *grid, size_t input,
                              double *min, double *max, supn_error *error);

#endif
