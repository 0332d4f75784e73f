/* What the compiler's checks must know of a model's splines: a point reads few of the coefficients,
   random points miss narrow cells, and derivatives jump at the knots. */
#ifndef SUPN_CODEGEN_PLAN_SPLINES_H
#define SUPN_CODEGEN_PLAN_SPLINES_H

#include "plan/plan.h"

/* How many of the part's parameters one point reads, and how many of the whole model's. */
size_t splines_part_reads(const supn_part *part);
size_t splines_model_reads(const supn_model *model);

/* Points t[*count][D] where each spline is steepest along each input. Rounding an input moves the
   outputs most there. */
const double *splines_steepest_points(const plan *p, size_t *count);

/* The lowest order of derivative that jumps at a knot so near to x[D] that rounding decides which
   side x is on; INT_MAX if there is none. With `resolved`, a knot counts only if the precision is
   fine enough for the cells on both its sides. */
int splines_jump_order(const plan *p, const double *x, bool resolved);
/* The width in t of the narrowest cell that rounding may put x[D] in; infinite without splines. */
double splines_narrowest_cell(const plan *p, const double *x);

#endif
