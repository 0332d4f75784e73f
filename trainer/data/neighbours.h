/* The rows around a row: the nearest in each of the 2 D cones about the half-axes. Unlike the k
   nearest, these reach the next level of every input on a grid, however unequal its spacings. */
#ifndef SUPN_TRAINER_DATA_NEIGHBOURS_H
#define SUPN_TRAINER_DATA_NEIGHBOURS_H

#include "data/samples.h"
#include "index_set.h"
#include "order.h"

/* A k-d tree over borrowed samples. Node n has the children 2 n and 2 n + 1, which halve its run of
   `order`; the root is node 1. */
typedef struct supn_row_tree {
    const supn_samples *samples;
    supn_ranked *order; /* [rows]: the indices are rows of the samples */
    double *t;          /* [inputs][rows], in that order; owns the boxes */
    double *boxes;      /* [nodes][inputs][2]: the least and greatest t */
} supn_row_tree;

/* The caller destroys the tree either way. */
supn_status supn_row_tree_create(const supn_samples *samples, supn_row_tree *tree,
                                 supn_error *error);
void supn_row_tree_destroy(supn_row_tree *tree);

typedef struct supn_neighbour {
    size_t row;
    double distance;
} supn_neighbour;

typedef struct supn_neighbours {
    size_t count;
    supn_neighbour of[2 * SUPN_MAX_INPUTS]; /* the nearest first */
} supn_neighbours;

/* Among the rows at any other point. Of rows equally near, a cone takes the first. */
void supn_neighbours_find(const supn_row_tree *tree, size_t row, supn_neighbours *around);

#endif
