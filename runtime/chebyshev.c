#include "chebyshev.h"

#include <string.h>

size_t supn_chebyshev_work_jets(const supn_index_set *set) {
    unsigned highest = 1;
    for (size_t i = 0; i < set->dimension; i++) {
        const unsigned degree = supn_index_set_max_degree(set, i);
        highest = degree > highest ? degree : highest;
    }
    return highest + 2;
}

void supn_chebyshev_basis(const supn_index_set *set, supn_jets jets, const double *t, double *basis,
                          double *work) {
    const size_t size = jets.size;
    double *product = work, *ladder = work + size; /* T_0, T_1, ... of one input */
    for (size_t m = 0; m < set->count; m++)
        supn_jet_constant(jets, 1, basis + m * size);
    for (size_t i = 0; i < set->dimension; i++) {
        supn_jet_constant(jets, 1, ladder);
        memcpy(ladder + size, t + i * size, size * sizeof *t);
        for (size_t k = 2, degree = supn_index_set_max_degree(set, i); k <= degree; k++) {
            supn_jet_multiply(jets, ladder + size, ladder + (k - 1) * size, product);
            for (size_t c = 0; c < size; c++)
                ladder[k * size + c] = 2 * product[c] - ladder[(k - 2) * size + c];
        }
        for (size_t m = 0; m < set->count; m++) {
            const size_t k = supn_index_set_member(set, m)[i];
            if (k == 0)
                continue;
            supn_jet_multiply(jets, basis + m * size, ladder + k * size, product);
            memcpy(basis + m * size, product, size * sizeof *product);
        }
    }
}
