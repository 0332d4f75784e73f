#include "kernels/basis.h"

#include <stdlib.h>

supn_status supn_basis_create(const supn_index_set *set, supn_basis *basis, supn_error *error) {
    const size_t inputs = set->dimension;
    size_t factors = 1; /* the constant has T_0 for its one factor */
    for (size_t i = 0; i < set->count * inputs; i++)
        factors += set->degrees[i] != 0;
    *basis = (supn_basis){.inputs = inputs,
                          .count = set->count,
                          .origins = calloc(inputs + 1, sizeof *basis->origins),
                          .starts = calloc(set->count + 1, sizeof *basis->starts),
                          .factors = calloc(factors, sizeof *basis->factors)};
    if (!basis->origins || !basis->starts || !basis->factors)
        return SUPN_FAIL_MEMORY(error);

    for (size_t i = 0; i < inputs; i++)
        basis->origins[i + 1] = basis->origins[i] + supn_index_set_max_degree(set, i) + 1;
    basis->ladder_lines = basis->origins[inputs];
    for (size_t m = 0; m < set->count; m++) {
        const supn_degree *index = supn_index_set_member(set, m);
        uint32_t end = basis->starts[m];
        for (size_t i = 0; i < inputs; i++)
            if (index[i])
                basis->factors[end++] = basis->origins[i] + index[i];
        basis->starts[m + 1] = end + (end == basis->starts[m]);
    }
    return SUPN_OK;
}

void supn_basis_destroy(supn_basis *basis) {
    free(basis->origins);
    free(basis->starts);
    free(basis->factors);
    *basis = (supn_basis){0};
}

void supn_basis_tabulate(const supn_engine *engine, const supn_basis *basis, const double *t,
                         double *ladder) {
    const uint32_t *origins = SUPN_MIRROR(engine, basis->origins, basis->inputs + 1);
    SUPN_RUN(engine, chebyshev, basis->inputs, origins, t, ladder);
}

void supn_basis_form(const supn_engine *engine, const supn_basis *basis, const double *ladder,
                     size_t first, size_t count, double *values) {
    const uint32_t *starts = SUPN_MIRROR(engine, basis->starts, basis->count + 1);
    const uint32_t *factors = SUPN_MIRROR(engine, basis->factors, basis->starts[basis->count]);
    SUPN_RUN(engine, basis, count, starts, factors, first, ladder, values);
}
