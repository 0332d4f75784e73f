/* The CPU works on blocks of rows. A block array X[n] is n lines of SUPN_BLOCK doubles, one lane to
   a row, so that every loop has a fixed length and the work space does not grow with the table. */
#ifndef SUPN_TRAINER_KERNELS_BLOCK_H
#define SUPN_TRAINER_KERNELS_BLOCK_H

#include <stdbool.h>
#include <stddef.h>

enum { SUPN_BLOCK = 128 };

/* Builds a static function for each vector width; the loader picks the widest that the CPU has. */
#if defined(__x86_64__) && defined(__gnu_linux__) && __GNUC__ >= 12
#define SUPN_VECTORISED                                                                            \
    __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define SUPN_VECTORISED
#endif

/* How many of `rows` rows are in the block that starts at row `first`. */
static inline size_t supn_block_rows(size_t rows, size_t first) {
    return rows - first < SUPN_BLOCK ? rows - first : SUPN_BLOCK;
}

/* Allocates a block array of zeros, aligned for any vector unit, which the caller frees. Gives NULL
   when memory runs out. */
double *supn_block_allocate(size_t lines);
/* Copies `count` rows of each column. Spare lanes get zeros, and so no weight. */
void supn_block_load(size_t columns, const double *source, size_t stride, size_t count,
                     double *block);
/* Y[m] = keep Y + A X[n], for a row-major A[m][n]. With keep = 0, Y is not read. */
void supn_block_apply(size_t m, size_t n, const double *a, const double *x, double keep, double *y);
/* Y[n] = A' X[m], for the same A. */
void supn_block_apply_transpose(size_t m, size_t n, const double *a, const double *x, double *y);
/* sums[i * stride + j] += <X_i, Y_j>, for X[m] and Y[n]. */
void supn_block_correlate(size_t m, size_t n, const double *x, const double *y, double *sums,
                          size_t stride);
/* The lower triangle of sums[n][n] += <X_i, X_j>. */
void supn_block_gram(size_t n, const double *x, double *sums);

#endif
