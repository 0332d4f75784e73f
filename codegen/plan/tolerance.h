/* How much error the compiler may add to each output: what was asked for, or what the model's own
   error would hide. */
#ifndef SUPN_CODEGEN_PLAN_TOLERANCE_H
#define SUPN_CODEGEN_PLAN_TOLERANCE_H

#include "plan/plan.h"

/* Fills in the plan's `tolerances` and `allowed`, from its samples. Under `auto` it also replaces
   the plan's options by a copy whose tolerance is the largest of those. */
void tolerance_settle(plan *p);
/* The tolerance that adds about 1 % to the recorded error of output q, as a fraction of its range.
   It is 0 if the model records no error, or if the output is constant. */
double tolerance_unnoticed(const plan *p, size_t q);

#endif
