/* Sums over rows of the products of two lines, each times a basis: the costly part of a normal
 * matrix. */
#ifndef SUPN_TRAINER_FAMILIES_PAIRS_H
#define SUPN_TRAINER_FAMILIES_PAIRS_H

#include "kernels/basis.h"

/* How many products, and how many polynomials, go into one matrix product. Together they stay in
   the second-level cache. */
enum { SUPN_PAIR_PANEL = 96, SUPN_BASIS_PANEL = 256 };

/* The products left_n right_n' of two block arrays [width], over all n' or over n' <= n. */
typedef struct supn_pairing {
    size_t width;
    const double *left, *right;
    bool symmetric;
    double *panel; /* [SUPN_PAIR_PANEL] */
} supn_pairing;

/* sums[pair * stride + j] += <product, basis_j>, for the block array basis[count]. */
void supn_pairs_correlate(const supn_engine *engine, const supn_pairing *pairs, size_t count,
                          const double *basis, double *sums, size_t stride);
/* The same for a whole basis at t, which it forms a panel at a time. The stride is basis->count,
   and `work` has SUPN_BASIS_PANEL + basis->ladder_lines lines. */
void supn_pairs_moments(const supn_engine *engine, const supn_pairing *pairs,
                        const supn_basis *basis, const double *t, double *work, double *sums);

#endif
