/* How generated code finds the cell of a spline's input that holds t, without a branch.

   [-1, 1] is cut into equal buckets, and arithmetic gives the bucket of t. Where the knots are
   even, the buckets are the cells. Otherwise a table gives each bucket a window of cells that
   covers it, and a binary search within the window finishes. Nearly even knots need one step. */
#ifndef SUPN_CODEGEN_PLAN_CELLS_H
#define SUPN_CODEGEN_PLAN_CELLS_H

#include "arena.h"
#include "knots.h"

typedef struct cell_search {
    /* [cells + 1]: the knots, rounded to the precision. That can leave a cell empty, and the search
       never ends in such a one. */
    const double *knots;
    size_t buckets;
    size_t window;       /* the number of cells in each */
    const double *first; /* [buckets]: where each window begins; NULL for the bucket's own number */
} cell_search;

cell_search cells_plan(arena *a, const supn_knots *knots, bool single);

#endif
