/* Keeping a network in line between the nodes of a grid, where no row looks.

   A probe is a point inside a cell. Multilinear interpolation gives its value, and the bend of the
   table around the cell gives its margin: how far off that value may be. Training takes probes as
   observations with that error. So they hold a network firmly where the table is smooth, and leave
   it free at a front, where the table itself does not know. */
#ifndef SUPN_TRAINER_SEARCH_GUARD_H
#define SUPN_TRAINER_SEARCH_GUARD_H

#include "search/fold.h"

/* For a fold that has splines. The points lie in the cells of the whole table's grid, so they are
 * the same for every fold. The first half are spread evenly over the cells. The caller destroys the
 * probes either way. */
supn_status supn_guard_probe_grid(const supn_fold *fold, const supn_dataset *data,
                                  supn_probes *probes, supn_error *error);

#endif
