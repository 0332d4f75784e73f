/* How a table's rows are arranged: on a grid, in sweeps, or scattered.

   A level is a value of an input at which the table has rows, and a node is a combination of one
   level of each input. The rows form a grid if they occupy a fair part of the nodes, in any order.
   So a grid may be uneven, have holes, or be cut to an envelope. Any table of one input is a grid.
 */
#ifndef SUPN_TRAINER_DATA_GRID_H
#define SUPN_TRAINER_DATA_GRID_H

#include "data/rows.h"

/* Values that differ only as two printings of one number do are one level. */
typedef struct supn_levels {
    size_t count;     /* 0 for an input of a long table in which no value was seen twice */
    double *values;   /* [count], ascending, in the user's units */
    uint32_t *of_row; /* [rows]: the level of each row of the list */
} supn_levels;

typedef struct supn_grid {
    size_t inputs, rows;
    supn_levels *levels; /* [inputs] */
    size_t nodes;        /* 0 unless the rows form a grid; the last input's level counts fastest */
    size_t holes;        /* nodes without a row */
    bool *occupied;      /* [nodes] */
} supn_grid;

/* The caller destroys the grid either way. */
supn_status supn_grid_create(const supn_row_list *list, supn_grid *grid, supn_error *error);
void supn_grid_destroy(supn_grid *grid);

/* These two are for rows that form a grid. */
size_t supn_grid_node(const supn_grid *grid, size_t row);
/* How far apart the nodes are that differ by one level of the input. */
size_t supn_grid_stride(const supn_grid *grid, size_t input);

/* Whether the input was set to a few chosen values: it is an axis of a grid, or the table is made
 * of sweeps at each of its levels. */
bool supn_grid_is_stepped(const supn_grid *grid, size_t input);

#endif
