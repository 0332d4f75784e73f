/* The Chebyshev basis of an index set on a block. Each member is a product of a few lines from a
   table of T_j(t_i), so any run of members can be formed without the others. */
#ifndef SUPN_TRAINER_KERNELS_BASIS_H
#define SUPN_TRAINER_KERNELS_BASIS_H

#include "index_set.h"
#include "kernels/engine.h"

typedef struct supn_basis {
    size_t inputs, count;
    size_t table_lines;
    uint32_t *origins; /* [inputs + 1]: T_j(t_i) is line origins[i] + j of the table */
    uint32_t *starts;  /* [count + 1]: member m has factors starts[m] to starts[m + 1] - 1 */
    uint32_t *factors; /* lines of the table */
} supn_basis;

/* The caller destroys the basis either way. */
supn_status supn_basis_create(const supn_index_set *set, supn_basis *basis, supn_error *error);
void supn_basis_destroy(supn_basis *basis);
/* Block arrays t[inputs] -> table[table_lines]. */
void supn_basis_tabulate(const supn_engine *engine, const supn_basis *basis, const double *t,
                         double *table);
/* table -> values[count], for the members from `first` on. */
void supn_basis_form(const supn_engine *engine, const supn_basis *basis, const double *table,
                     size_t first, size_t count, double *values);

#endif
