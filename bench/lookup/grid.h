/* A function of the corpus on a full grid, and random points at which to look it up. */
#ifndef SUPN_BENCH_LOOKUP_GRID_H
#define SUPN_BENCH_LOOKUP_GRID_H

#include "cases.h"

#include <supn/table.h>

typedef struct grid {
    size_t inputs, nodes, points;
    size_t levels[CORPUS_MOST_INPUTS];
    bool logarithmic[CORPUS_MOST_INPUTS];
    /* The levels are start + k step, in x or in log x. */
    double start[CORPUS_MOST_INPUTS], step[CORPUS_MOST_INPUTS];
    double *values;    /* [nodes]; the last input varies fastest */
    supn_table *table; /* the same as rows */
    double *x, *truth; /* [points][inputs] and [points] */
} grid;

/* Whether the case is a full grid without noise. */
bool grid_suits(const corpus_case *source);
/* An axis that the corpus grades is even here, which is the best case for a look-up. Each has
   `levels`, or with 0 as many as in the corpus. */
grid grid_create(const corpus_case *source, size_t levels, size_t points);
void grid_destroy(grid *g);

/* The coefficients of the not-a-knot cubic spline through the values, in even B-splines. Each axis
   has two more of them than it has levels. The caller frees them. */
double *grid_cubic_coefficients(const grid *g);
/* The RMS error of y[points], over the standard deviation of the truth. */
double grid_error(const grid *g, const double *y);

#endif
