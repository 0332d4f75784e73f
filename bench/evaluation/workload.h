/* A model of one shape, points to evaluate it at, and the right answers. */
#ifndef SUPN_BENCH_WORKLOAD_H
#define SUPN_BENCH_WORKLOAD_H

#include "model.h"

/* The arrays hold the points over and over, for a peer that gains from a longer batch. */
enum { POINTS = 4096, LONGEST_BATCH = 8 * POINTS, MOST_INPUTS = 10 };

/* A SUPN with random weights, or else a fit of one of the corpus's tables. A width of 1 stands for
   a constructive SUPN: a polynomial passed through 1e6 tanh(p / 1e6). */
typedef struct shape {
    size_t inputs, width;
    supn_index_rule rule;
    unsigned degree;
    const char *table, *family;
} shape;

typedef struct workload {
    _Alignas(64) double x[LONGEST_BATCH * MOST_INPUTS]; /* [LONGEST_BATCH][inputs] */
    double y[LONGEST_BATCH], expected[POINTS];
    float x32[LONGEST_BATCH * MOST_INPUTS], y32[LONGEST_BATCH];
    double dydx[POINTS * MOST_INPUTS];
    size_t inputs, weights;
} workload;

/* Also writes the model into the current folder: model.json for supn, and unless it is fitted,
   macros.h for the baselines. */
supn_status workload_prepare(const shape *size, workload *work, supn_error *error);
/* Calls `evaluate`, which fills y or y32, and gives its largest error over the range of the right
   answers. */
double workload_error(workload *work, void (*evaluate)(void *context), void *context);

#endif
