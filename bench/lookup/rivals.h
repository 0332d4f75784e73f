/* The ways to evaluate a grid's function: a look-up, a compiled model, and interpn. */
#ifndef SUPN_BENCH_LOOKUP_RIVALS_H
#define SUPN_BENCH_LOOKUP_RIVALS_H

#include "grid.h"
#include "timing.h"
#include "workshop.h"

typedef enum pace { IN_A_BATCH, SINGLY, PACES } pace;

typedef struct rival {
    const grid *g;
    workshop_function functions[PACES];
    double *table; /* of a look-up; NULL for a model */
    double *y;     /* [points] */
    size_t bytes;  /* of the table, or of all the constants in the model's object */
    double compile_seconds;
} rival;

/* Of degree 1 or 3. */
rival rival_lookup(const grid *g, int degree);
/* A spline of that degree, or with 0 the model that `--tol table` finds. */
rival rival_model(const grid *g, int degree);
/* A job that fills the rival's y. */
timing_job rival_job(rival *r, pace how);
void rival_destroy(rival *r);

bool interpn_is_installed(void);
/* Its time for a point in a batch, multilinear and cubic. */
void interpn_time(const grid *g, double seconds[2]);

#endif
