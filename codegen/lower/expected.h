/* What the self-test expects: its points, the reference's results there, and their margins. */
#ifndef SUPN_CODEGEN_LOWER_EXPECTED_H
#define SUPN_CODEGEN_LOWER_EXPECTED_H

#include "lower/lower.h"

/* The points are made from a few levels of each input, so that little is stored. Point k has input
   i at level (k + k / levels * i) % levels. The last points lie beyond the box, and each of them
   has one input moved to a value of its own.

   A point's results are a row of columns: y, and then dydx and d2ydx2 as far as they are asked. */
typedef struct expectation {
    size_t points, inside, levels, columns;
    size_t first[4];          /* the first column of each order, and then `columns` */
    size_t moved[2];          /* [points - inside]: which input lies beyond the box */
    double *coordinates;      /* [levels][D], and then the value of each moved input */
    double *x;                /* [points][D] */
    double *results, *margin; /* [points][columns]; a negative margin accepts anything */
    /* [columns][2]: a and b, where a + b |result| can stand for each of the column's margins. NULL
       unless all the columns have such a rule. */
    double *rules;
} expectation;

/* The module must have its functions of one point already, since the margins come from running
   them. Under the nan policy, the results beyond the box are placeholders. */
expectation expectation_create(const lowering *l, const selftest_record *record);

#endif
