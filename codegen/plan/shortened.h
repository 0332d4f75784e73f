/* Short polynomials that stand for log and exp in the transforms, as far as the tolerance pays.

   Each interpolates its function of r on [-1/2, 1/2]. Both ends are among the nodes, so the code's
   log and exp stay continuous from one power of two to the next. */
#ifndef SUPN_CODEGEN_PLAN_SHORTENED_H
#define SUPN_CODEGEN_PLAN_SHORTENED_H

#include "plan/plan.h"

enum { SHORTENED_MAX_TERMS = 14 };
/* The middle of a mantissa's range. */
#define SHORTENED_LOG_CENTRE 1.5

typedef struct shortened {
    unsigned count;
    double coefficients[SHORTENED_MAX_TERMS]; /* from the constant term up */
    double error;                             /* in exact arithmetic */
} shortened;

/* The shortest polynomial within `error` of log(SHORTENED_LOG_CENTRE + r), or whose logarithm is
   within `error` of that of 2^r. The count is 0 where the full-precision function is as cheap. */
shortened shortened_log(double error, bool single);
shortened shortened_exp(double error, bool single);

/* Sets the plan's short_log and short_exp, and counts their errors in its transform_spent. */
void shortened_plan(plan *p);
/* How far the short log can move input i's t. Lowering draws t towards 0 by this fraction, so that
   it stays within [-1, 1], where the bounds on the parts hold. */
double shortened_overshoot(const plan *p, size_t i);

#endif
