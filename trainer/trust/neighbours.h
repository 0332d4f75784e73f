/* The rows around a point: the nearest in each of the 2 D cones about the half-axes. Unlike the k
   nearest, these reach the next level of every input on a grid, however unequal its spacings. */
#ifndef SUPN_TRAINER_TRUST_NEIGHBOURS_H
#define SUPN_TRAINER_TRUST_NEIGHBOURS_H

#include "data/samples.h"
#include "index_set.h"

typedef struct supn_neighbour {
    size_t row;
    double distance;
} supn_neighbour;

typedef struct supn_neighbours {
    size_t count;
    supn_neighbour of[2 * SUPN_MAX_INPUTS]; /* the nearest first */
} supn_neighbours;

/* Of row `row` of `centres`, among the rows of `pool` at any other point; by one pass over them. */
void supn_neighbours_find(const supn_samples *pool, const supn_samples *centres, size_t row,
                          supn_neighbours *around);

#endif
