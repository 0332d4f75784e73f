/* Products of block arrays in AVX2's registers, with the operands left where they lie.

   OpenBLAS's AVX2 kernels first copy both operands, which at a block's sizes takes about as long as
   the product. Its AVX-512 kernels have such a path of their own. */
#ifndef SUPN_TRAINER_KERNELS_TILES_H
#define SUPN_TRAINER_KERNELS_TILES_H

#include <stddef.h>

typedef struct supn_tiles {
    /* Y_i = keep Y_i + sum_j a[i * down + j * across] X_j, for Y[m] and X[n]. */
    void (*apply)(size_t m, size_t n, const double *a, size_t down, size_t across, const double *x,
                  double keep, double *y);
    /* As supn_block_correlate. */
    void (*correlate)(size_t m, size_t n, const double *x, const double *y, double *sums,
                      size_t stride);
} supn_tiles;

/* NULL unless AVX2 is the CPU's widest vector unit. */
const supn_tiles *supn_tiles_find(void);
/* The same products by OpenBLAS, for every other CPU. */
extern const supn_tiles supn_tiles_blas;

#endif
