/* The CPU's Cholesky factorisation. Matrices are the lower triangles of row-major [size][size]. */
#ifndef SUPN_TRAINER_BACKENDS_CHOLESKY_H
#define SUPN_TRAINER_BACKENDS_CHOLESKY_H

#include <stdbool.h>
#include <stddef.h>

typedef struct supn_cholesky {
    size_t size;
    /* The work is cut up for this many threads. The rounding depends on that, and not on how many
       threads run. */
    size_t threads;
    double *factor;
} supn_cholesky;

/* Factors matrix + diag(shift), and gives false if that is not positive definite. With `alone`, the
   calling thread does all the work. */
bool supn_cholesky_factor(const supn_cholesky *self, const double *matrix, const double *shift,
                          bool alone);
/* vector = (matrix + diag(shift))^-1 vector */
void supn_cholesky_solve(const supn_cholesky *self, double *vector);

#endif
