/* One pass over the rows, as far as it is the same on every back end. */
#ifndef SUPN_TRAINER_BACKENDS_PASS_H
#define SUPN_TRAINER_BACKENDS_PASS_H

#include "families/trainable.h"

typedef enum supn_task {
    SUPN_PASS_LOSS,
    SUPN_PASS_GRADIENT,
    SUPN_PASS_LINEARISE,
    SUPN_PASS_HESSIAN_PRODUCT,
    SUPN_PASS_CURVATURE
} supn_task;

typedef struct supn_pass {
    supn_task task;
    const supn_samples *samples;
    const double *parameters, *direction;
} supn_pass;

typedef struct supn_pass_arrays {
    const double *weights, *residual; /* block arrays: W [1], and W r [outputs] */
    double *seeds;                    /* a spare block array [outputs] */
    double *vector, *sums;            /* [P] and [plan.sum_count] */
} supn_pass_arrays;

/* Adds one block's contribution to the task's vector and sums. It follows `forward`. */
void supn_pass_accumulate(const supn_pass *pass, const supn_trainable *trainable,
                          const supn_visit *visit, const supn_pass_arrays *arrays);

#endif
