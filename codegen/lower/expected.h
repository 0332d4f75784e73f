/* What the self-test expects: its points, the reference's results there, and their margins. */
#ifndef SUPN_CODEGEN_LOWER_EXPECTED_H
#define SUPN_CODEGEN_LOWER_EXPECTED_H

#include "lower/lower.h"

/* A point's results are a row of columns: y, and then dydx and d2ydx2 as far as they are asked. */
typedef struct expectation {
    size_t points, columns;
    size_t first[4];          /* the first column of each order, and then `columns` */
    double *x;                /* [points][D] */
    double *inside;           /* [points]: 1 within the box, and 0 beyond it */
    double *results, *margin; /* [points][columns]; a negative margin accepts anything */
} expectation;

/* The module must have its functions of one point already, since the margins come from running
   them. Under the nan policy, the results beyond the box are placeholders. */
expectation expectation_create(const lowering *l, const selftest_record *record);

#endif
