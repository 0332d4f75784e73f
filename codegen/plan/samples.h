/* The points of the box at which the compiler measures its own output. */
#ifndef SUPN_CODEGEN_PLAN_SAMPLES_H
#define SUPN_CODEGEN_PLAN_SAMPLES_H

#include "plan/plan.h"

/* The f32 code limits the argument of exp to this interval, so that its result is a normal float.
   A log output therefore stays between 1.6e-38 and 2.2e38. */
#define SINGLE_EXP_LOW (-87.0)
#define SINGLE_EXP_HIGH 88.3

/* Fills in the plan's samples and ranges. Fails if the precision cannot hold an output. */
void samples_draw(plan *p);
/* Output q's value y after its transform. */
double samples_transformed(const plan *p, size_t q, double y);

#endif
