/* Values for the nodes of a grid that have no row, so that a spline can be laid through it.

   The values at the nodes are taken as Gaussian, with a covariance that is a Kronecker product of
   one matrix for each input. The holes get their expected values, given the other nodes. */
#ifndef SUPN_TRAINER_DIRECT_COMPLETION_H
#define SUPN_TRAINER_DIRECT_COMPLETION_H

#include "data/grid.h"
#include "model.h"

typedef struct supn_completion {
    const supn_grid *grid;
    /* Each input's inverse covariance: [levels][levels] once it is `learnt`, and before that the
     * tridiagonal [levels][3] of a Markov process. */
    double *precisions[SUPN_SPLINE_MAX_INPUTS];
    bool learnt;
} supn_completion;

/* Fills the holes of values[nodes], whose mean is near 0. With `learn`, the covariances are
 * estimated from those values if the grid is small enough. The caller destroys the completion
 * either way. */
supn_status supn_completion_create(const supn_grid *grid, const supn_input *inputs, bool learn,
                                   double *values, supn_completion *completion, supn_error *error);
/* Moves the values in the holes towards their expected ones, by at most that many iterations. */
supn_status supn_completion_fill(const supn_completion *completion, size_t iterations,
                                 double *values, supn_error *error);
/* The multiply-adds of one such iteration. */
double supn_completion_work(const supn_completion *completion);
void supn_completion_destroy(supn_completion *completion);

#endif
