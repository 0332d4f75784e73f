/* A one-output SUPN for the baselines, fixed at compile time by macros that the build defines:
   INPUTS, WIDTH, TERMS, the scaling t = SLOPE x + SHIFT, and the lists STEPS, INNER and OUTER.
   The baselines trust their inputs to lie in the box, and batches to be whole blocks. */
#ifndef SUPN_BENCH_NETWORK_H
#define SUPN_BENCH_NETWORK_H

#include <stddef.h>

/* Each basis function costs one operation: with t that of `input`, T = 2 t T[below] - T[two_below],
   or T = t T[below] where two_below is negative. The first is the constant. */
static const struct step { int input, below, two_below; } steps[TERMS] = {STEPS};

static const double inner[WIDTH * TERMS] = {INNER}, outer[WIDTH] = {OUTER};

#ifdef BLOCK
/* x[BLOCK][INPUTS] -> basis[TERMS][BLOCK]. */
static inline void block_basis(const double *restrict x, double (*basis)[BLOCK]) {
    _Alignas(64) double t[INPUTS][BLOCK];
    for (size_t p = 0; p < BLOCK; p++)
        for (size_t i = 0; i < INPUTS; i++)
            t[i][p] = SLOPE * x[p * INPUTS + i] + SHIFT;
    for (size_t p = 0; p < BLOCK; p++)
        basis[0][p] = 1;
    for (size_t m = 1; m < TERMS; m++) {
        const struct step s = steps[m];
#pragma omp simd
        for (size_t p = 0; p < BLOCK; p++)
            basis[m][p] = s.two_below < 0
                              ? t[s.input][p] * basis[s.below][p]
                              : 2 * t[s.input][p] * basis[s.below][p] - basis[s.two_below][p];
    }
}
#endif

#endif
