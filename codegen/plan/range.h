/* Where a polynomial's values lie over the box. */
#ifndef SUPN_CODEGEN_PLAN_RANGE_H
#define SUPN_CODEGEN_PLAN_RANGE_H

#include "plan/series.h"

typedef struct interval {
    double low, high;
} interval;

/* [s->count]: bounds that hold on all of [-1, 1]^D, with room for rounding at `epsilon`. */
interval *range_enclose(arena *a, const series *s, double epsilon);

#endif
