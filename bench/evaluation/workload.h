/* A random model of one shape, points to evaluate it at, and the right answers. */
#ifndef SUPN_BENCH_WORKLOAD_H
#define SUPN_BENCH_WORKLOAD_H

#include "model.h"

enum { POINTS = 4096, MOST_INPUTS = 10 };

typedef struct shape {
    size_t inputs, width;
    supn_index_rule rule;
    unsigned degree;
} shape;

typedef struct workload {
    _Alignas(64) double x[POINTS * MOST_INPUTS]; /* [POINTS][inputs] */
    double y[POINTS], expected[POINTS];
    size_t inputs, weights;
} workload;

/* Also writes the model into the current folder: model.json for supn, and macros.h for the
   baselines. */
supn_status workload_prepare(const shape *size, workload *work, supn_error *error);
/* The largest error in y, over the range of the right answers. */
double workload_error(const workload *work);

#endif
