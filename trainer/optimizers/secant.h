/* The limited-memory BFGS estimate H of the inverse Hessian, from the latest steps s and the
   changes y of the gradient over them (Nocedal and Wright, Numerical Optimization, 7.2). */
#ifndef SUPN_TRAINER_OPTIMIZERS_SECANT_H
#define SUPN_TRAINER_OPTIMIZERS_SECANT_H

#include <stddef.h>

enum { SUPN_SECANT_PAIRS = 10, SUPN_SECANT_VECTORS = 2 * SUPN_SECANT_PAIRS };

/* Starts as {.size = P, .pairs = memory}, where H is the identity. */
typedef struct supn_secant {
    size_t size, added;
    double *pairs;                       /* [SUPN_SECANT_VECTORS][P], borrowed: a ring of s, y */
    double curvature[SUPN_SECANT_PAIRS]; /* s'y */
    double scale;                        /* s'y / y'y of the latest pair */
} supn_secant;

/* Ignores a pair that would not leave H positive definite. */
void supn_secant_add(supn_secant *secant, const double *s, const double *y);
/* product = H vector */
void supn_secant_apply(const supn_secant *secant, const double *vector, double *product);

/* These stay on the calling thread, which OpenBLAS's would not for long vectors. */
static inline double supn_dot(size_t size, const double *x, const double *y) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t p = 0; p < size; p++)
        sum += x[p] * y[p];
    return sum;
}

/* sum = x + factor y, where sum may be x or y. */
static inline void supn_combine(size_t size, const double *x, double factor, const double *y,
                                double *sum) {
    for (size_t p = 0; p < size; p++)
        sum[p] = x[p] + factor * y[p];
}

#endif
