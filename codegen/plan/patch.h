/* A model of one or two inputs, expanded on a small box.

   With each side scaled to [-1, 1], v is interpolated at Chebyshev extrema and written in products
   of the modes 1, u and T_j - T_(j-2). All but the first two vanish at the ends, so neighbouring
   patches that keep the same modes agree along their common edge. */
#ifndef SUPN_CODEGEN_PLAN_PATCH_H
#define SUPN_CODEGEN_PLAN_PATCH_H

#include "plan/plan.h"

/* A model of one input has a second axis of one node. */
enum { AXES = 2, PATCH_NODES = 17 };

typedef struct patch {
    size_t nodes[AXES];
    double (*modes)[PATCH_NODES][PATCH_NODES]; /* [Q] */
    double (*remainder)[AXES];                 /* [Q]: what the interpolant misses, by axis */
    bool proven;                               /* that is a bound, and not an estimate */
    struct patch_work *work;
} patch;

patch *patch_create(const plan *p);
/* `sides` are in t. */
void patch_expand(patch *x, const interval sides[AXES]);
/* The value at u of a polynomial in one variable, from its modes[0..degree]. */
double patch_line_value(const double *modes, unsigned degree, double u);
/* Replaces those modes by the same polynomial's on a part of [-1, 1]. */
void patch_line_narrow(double *modes, unsigned degree, interval part);

#endif
