/* How generated code describes one input of a spline: its cells, and its basis in each.

   Let u run from 0 to 1 across a cell, and let r = 1 - u. Of the B-splines of degree n that reach
   into the cell, the first is a multiple of r^n and the last of u^n, and they sum to 1. That
   settles them up to degree 2. Cubic ones also reproduce t, so the sum of the last two is a
   combination of 1, u, r^3 and u^3. A cell's description is therefore the first 2^n of the numbers
   below. */
#ifndef SUPN_CODEGEN_PLAN_AXES_H
#define SUPN_CODEGEN_PLAN_AXES_H

#include "plan/cells.h"

enum {
    CELL_LEFT,  /* the knot where it begins */
    CELL_RATE,  /* du/dt */
    CELL_FIRST, /* the factor of the first B-spline */
    CELL_LAST,  /* and of the last */
    CELL_UPPER, /* the four factors of the sum of the last two */
    CELL_COLUMNS = CELL_UPPER + 4
};

typedef enum axis_form {
    /* The cells are equal and so are their B-splines, which continue evenly beyond the ends unless
       there is only one cell. Arithmetic finds the cell, and there is no table. */
    AXIS_EVEN,
    AXIS_UNEVEN, /* a table describes each cell */
    /* The table has the knots alone, and each cell has its own coefficients, of the powers of t
       less its first knot. For a spline in one input this is both smaller and faster. */
    AXIS_POWERS,
} axis_form;

typedef struct axis_plan {
    size_t input;
    unsigned degree; /* 1 or more */
    axis_form form;
    /* Rounding can take t a little beyond the end knots, which is far for a narrow cell. If this is
       0, t is clamped. Otherwise it is known to stay within this margin of [-1, 1], and an even
       axis shrinks it by as much. */
    double margin;
    cell_search search; /* of an even axis, only the number of cells */
    /* [cells + 1][columns]: the descriptions, and then the last knot. An even axis has one. */
    const double *table;
    size_t columns;
    unsigned bits; /* to which the table is packed, or 0 */
    size_t count;  /* of coefficients along the axis */
    size_t step;   /* how many of them the next cell begins further on */
    size_t stride; /* between them, in the spline's table */
} axis_plan;

/* A coefficient in an axis's own basis is a weighted sum of the model's, from `first` on. */
typedef struct axis_blend {
    size_t first;
    double weights[SUPN_SPLINE_SPAN];
} axis_blend;

/* These give the axis its form, and return the blends [axis->count], or NULL if the basis is the
   model's. An even axis has a cell for each step of a lattice on which the knots lie. The others
   must have their search and their bits already. */
const axis_blend *axis_make_even(arena *a, axis_plan *axis, const supn_knots *knots,
                                 size_t lattice);
const axis_blend *axis_make_uneven(arena *a, axis_plan *axis, const supn_knots *knots);
const axis_blend *axis_make_powers(arena *a, axis_plan *axis, const supn_knots *knots);

/* Sets factors[degree + 1] to those of u^power in the B-splines of an even axis above degree 1. */
void axis_power_factors(const axis_plan *axis, unsigned power, double *factors);

#endif
