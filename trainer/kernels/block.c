#include "kernels/block.h"

#include "kernels/blas.h"
#include "kernels/tiles.h"

#include <stdlib.h>
#include <string.h>

/* A product with one line is a matrix-vector product, which spares dgemm's packing. */

static void blas_apply(size_t m, size_t n, const double *a, size_t down, size_t across,
                       const double *x, double keep, double *y) {
    if (m == 1)
        cblas_dgemv(CblasRowMajor, CblasTrans, n, SUPN_BLOCK, 1, x, SUPN_BLOCK, a, across, keep, y,
                    1);
    else
        cblas_dgemm(CblasRowMajor, across == 1 ? CblasNoTrans : CblasTrans, CblasNoTrans, m,
                    SUPN_BLOCK, n, 1, a, across == 1 ? down : across, x, SUPN_BLOCK, keep, y,
                    SUPN_BLOCK);
}

static void blas_correlate(size_t m, size_t n, const double *x, const double *y, double *sums,
                           size_t stride) {
    if (m == 1)
        cblas_dgemv(CblasRowMajor, CblasNoTrans, n, SUPN_BLOCK, 1, y, SUPN_BLOCK, x, 1, 1, sums, 1);
    else
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, m, n, SUPN_BLOCK, 1, x, SUPN_BLOCK, y,
                    SUPN_BLOCK, 1, sums, stride);
}

const supn_tiles supn_tiles_blas = {blas_apply, blas_correlate};

static const supn_tiles *fastest(void) {
    const supn_tiles *own = supn_tiles_find();
    return own ? own : &supn_tiles_blas;
}

void supn_block_apply(size_t m, size_t n, const double *a, const double *x, double keep,
                      double *y) {
    fastest()->apply(m, n, a, n, 1, x, keep, y);
}

void supn_block_apply_transpose(size_t m, size_t n, const double *a, const double *x, double *y) {
    fastest()->apply(n, m, a, 1, n, x, 0, y);
}

void supn_block_correlate(size_t m, size_t n, const double *x, const double *y, double *sums,
                          size_t stride) {
    fastest()->correlate(m, n, x, y, sums, stride);
}

void supn_block_gram(size_t n, const double *x, double *sums) {
    cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, n, SUPN_BLOCK, 1, x, SUPN_BLOCK, 1, sums,
                n);
}

double *supn_block_allocate(size_t lines) {
    const size_t bytes = lines * SUPN_BLOCK * sizeof(double);
    double *block = aligned_alloc(64, bytes);
    return block ? memset(block, 0, bytes) : NULL;
}

void supn_block_load(size_t columns, const double *source, size_t stride, size_t count,
                     double *block) {
    for (size_t i = 0; i < columns; i++, source += stride, block += SUPN_BLOCK) {
        memcpy(block, source, count * sizeof *block);
        memset(block + count, 0, (SUPN_BLOCK - count) * sizeof *block);
    }
}
