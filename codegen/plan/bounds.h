/* The bounds on outputs, which generated code applies last.

   A bound never enlarges an error, but it makes the derivatives jump. So the plan, and the checks
   of it, work on the model without its bounds. */
#ifndef SUPN_CODEGEN_PLAN_BOUNDS_H
#define SUPN_CODEGEN_PLAN_BOUNDS_H

#include "plan/plan.h"

/* Moves the model's bounds to p->bounds. Fails if the precision has no number between two. */
void bounds_set_aside(plan *p);
/* Cuts p->ranges to the bounds, so that a tolerance is a fraction of the range that a caller
   sees. */
void bounds_narrow_ranges(plan *p);

#endif
