/* The CPU's Cholesky factorisation. Matrices are the lower triangles of row-major [size][size]. */
#ifndef SUPN_TRAINER_BACKENDS_CHOLESKY_H
#define SUPN_TRAINER_BACKENDS_CHOLESKY_H

#include <stdbool.h>
#include <stddef.h>

typedef struct supn_cholesky {
    size_t size;
    size_t threads; /* that the work is cut up for; the bits depend on nothing else */
    double *factor;
} supn_cholesky;

/* Factors matrix + diag(shift), on the calling thread only if `alone`. False unless definite. */
bool supn_cholesky_factor(const supn_cholesky *self, const double *matrix, const double *shift,
                          bool alone);
/* vector = (matrix + diag(shift))^-1 vector */
void supn_cholesky_solve(const supn_cholesky *self, double *vector);

#endif
