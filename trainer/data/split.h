/* Holding rows out of training, so that they can tell how good a model is elsewhere.

   Rows drawn at random tell that only for scattered points. On a grid or in sweeps they share their
   levels with the training rows, and a model can match them while it is wrong between the levels.
   There whole levels are held out.

   A split deals the rows into numbered folds. It depends on the rows' inputs alone. */
#ifndef SUPN_TRAINER_DATA_SPLIT_H
#define SUPN_TRAINER_DATA_SPLIT_H

#include "data/grid.h"

enum {
    SUPN_LEAST_POINTS_TO_VALIDATE = 15, /* with fewer, no rows are drawn at random */
    SUPN_LEAST_POINTS_TO_TEST = 40,
    SUPN_MOST_HELD_ROWS = 20000 /* of those drawn at random, in one fold */
};

/* Bit f of marks[k] says that fold f holds out row k of a list. These two set the bits of `folds`
 * folds, at most 8. */

/* Each fold gets a fraction of the points, drawn at random. Rows at one point stay together, and so
 * do those at almost one point if `near` is set. Each input's extremes are never held out. */
supn_status supn_split_points(const supn_row_list *list, bool near, double fraction, size_t folds,
                              uint8_t *marks, supn_error *error);
/* Each fold gets every `period`-th inner level of each input that can spare levels. The levels next
 * to the two edges are in folds 0 and 1. */
void supn_split_levels(const supn_grid *grid, size_t period, size_t folds, uint8_t *marks);

/* How many distinct points the rows have, in the sense of `near` above. */
supn_status supn_split_count_points(const supn_row_list *list, bool near, size_t *points,
                                    supn_error *error);
/* Whether the input has levels that a split holds out, and how many inputs do. */
bool supn_split_spares_levels(const supn_grid *grid, size_t input);
size_t supn_split_sparing_inputs(const supn_grid *grid);

/* The rows whose marks, under the mask, equal `wanted`. The caller frees them either way. */
supn_status supn_split_select(const supn_row_list *list, const uint8_t *marks, unsigned mask,
                              unsigned wanted, supn_row_list *selected, supn_error *error);

/* Moves a fifth of the points from the list to `test`, or none if the list is short. */
supn_status supn_split_off_test(supn_row_list *list, supn_row_list *test, supn_error *error);

#endif
