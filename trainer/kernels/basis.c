#include "kernels/basis.h"

#include "kernels/block.h"

#include <stdlib.h>
#include <string.h>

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
    basis->table_lines = basis->origins[inputs];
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

/* T_0 to T_{count - 1} of one input. */
SUPN_VECTORISED static void recur(size_t count, const double *restrict t, double *restrict lines) {
    for (size_t k = 0; k < SUPN_BLOCK; k++)
        lines[k] = 1;
    if (count > 1)
        memcpy(lines + SUPN_BLOCK, t, SUPN_BLOCK * sizeof *t);
    for (size_t j = 2; j < count; j++, lines += SUPN_BLOCK)
        for (size_t k = 0; k < SUPN_BLOCK; k++)
            lines[2 * SUPN_BLOCK + k] = 2 * t[k] * lines[SUPN_BLOCK + k] - lines[k];
}

void supn_basis_tabulate(const supn_basis *basis, const double *t, double *table) {
    for (size_t i = 0; i < basis->inputs; i++)
        recur(basis->origins[i + 1] - basis->origins[i], t + i * SUPN_BLOCK,
              table + (size_t)basis->origins[i] * SUPN_BLOCK);
}

void supn_basis_form(const supn_basis *basis, const double *table, size_t first, size_t count,
                     double *values) {
    for (size_t m = first; m < first + count; m++, values += SUPN_BLOCK) {
        const double *product = table + (size_t)basis->factors[basis->starts[m]] * SUPN_BLOCK;
        for (size_t f = basis->starts[m] + 1; f < basis->starts[m + 1]; f++) {
            supn_block_multiply(1, product, table + (size_t)basis->factors[f] * SUPN_BLOCK, values);
            product = values;
        }
        if (product != values)
            memcpy(values, product, SUPN_BLOCK * sizeof *values);
    }
}
