/* How generated code finds the cell of a spline's input that holds t, where the cells are uneven.

   [-1, 1] is cut into equal buckets, and arithmetic gives the bucket of t. A table gives each
   bucket the first cell that it meets. If the knots lie on the buckets' edges, that is the cell.
   Otherwise a binary search finishes, over a window of cells that covers any bucket.

   Where knots crowd, the window is long, but few buckets need it. The search then tries the first
   cell or two, and branches to the whole window only if t lies further on. */
#ifndef SUPN_CODEGEN_PLAN_CELLS_H
#define SUPN_CODEGEN_PLAN_CELLS_H

#include "arena.h"
#include "knots.h"

#include <stdbool.h>

typedef struct cell_search {
    size_t cells; /* without empty ones at the end; the search never ends in an empty cell */
    size_t buckets;
    size_t window;
    size_t hope;         /* the cells that are searched first: 1 or 2, or else the whole window */
    const double *first; /* [buckets + 1], of which the last is for t = 1; NULL for one bucket */
} cell_search;

/* The fewest equal steps across [-1, 1], up to `most`, that pass within `slack` of every knot; 0 if
   there is no such lattice. */
size_t cells_lattice(const supn_knots *knots, double slack, size_t most);
/* The step of that lattice at which a knot lies. */
size_t cells_lattice_step(double knot, size_t lattice);

/* The search for knots on a lattice. */
cell_search cells_on_lattice(arena *a, const supn_knots *knots, size_t lattice);
/* The search for any knots, where rounding may put t `slack` away from its bucket. */
cell_search cells_plan(arena *a, const supn_knots *knots, double slack);

#endif
