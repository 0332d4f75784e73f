/* A function of one input, the points that evaluators of it are timed on, and their error. */
#ifndef SUPN_BENCH_PROBLEM_H
#define SUPN_BENCH_PROBLEM_H

#include "designs/targets.h"
#include "workshop.h"

enum { POINTS = 1 << 16 }; /* too many for a branch predictor to learn */

static const double problem_domain[2] = {-1, 1};
static const double problem_tolerance = 1e-8; /* the largest error, over the function's range */

typedef struct problem {
    /* Uniform random points and the two ends: as drawn, and sorted. */
    _Alignas(64) double x[2][POINTS];
    double expected[2][POINTS], y[POINTS];
    const supn_target *target;
    double range;
} problem;

void problem_prepare(const char *target, problem *p);

typedef struct evaluator {
    void (*run)(const struct evaluator *e, const double *x, double *y); /* on all the points */
    workshop_function function;
    void *handle;
    size_t batch, bytes;
    double setup_seconds;
    char settings[128];
} evaluator;

typedef struct trial {
    problem *on;
    const evaluator *of;
    bool sorted;
} trial;

void trial_run(void *context);
double trial_error(trial *t);

#endif
