/* A spline as generated code stores it: a form for each input, and the coefficients in the bases of
   those forms, in as few bits as the budget allows. */
#ifndef SUPN_CODEGEN_PLAN_LAYOUT_H
#define SUPN_CODEGEN_PLAN_LAYOUT_H

#include "plan/axes.h"
#include "plan/plan.h"

typedef struct spline_layout {
    size_t axis_count; /* inputs of degree 0 have no axis */
    axis_plan axes[SUPN_SPLINE_MAX_INPUTS];
    size_t outputs, count;
    double *coefficients; /* [count], as [j_1]...[j_D][outputs] */
    unsigned bits;        /* to which they are packed, or 0 */
    double scale, offset; /* the spline is offset + scale times the one that they give */
    double error;         /* a bound on what moving knots and packing add to any output */
} spline_layout;

/* `single` is the precision of the code, which the checks may raise above the plan's. */
spline_layout layout_plan(const plan *p, const part_plan *part, bool single);

#endif
