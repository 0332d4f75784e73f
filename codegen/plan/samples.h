/* The points of the box at which the compiler measures its own output. */
#ifndef SUPN_CODEGEN_PLAN_SAMPLES_H
#define SUPN_CODEGEN_PLAN_SAMPLES_H

#include "plan/plan.h"

/* Fills in the plan's samples and ranges. Fails if the precision cannot hold an output. */
void samples_draw(plan *p);
/* Output q's value y after its transform. */
double samples_transformed(const plan *p, size_t q, double y);

#endif
