/* The Chebyshev basis of an index set, on a block of rows. The ladder is a block array of T_j(t_i)
   for every input i and degree j. Each polynomial of the basis is a product of a few of its lines,
   so any run of them can be formed without the others. */
#ifndef SUPN_TRAINER_KERNELS_BASIS_H
#define SUPN_TRAINER_KERNELS_BASIS_H

#include "index_set.h"
#include "kernels/engine.h"

typedef struct supn_basis {
    size_t inputs, count;
    size_t ladder_lines;
    uint32_t *origins; /* [inputs + 1]: T_j(t_i) is line origins[i] + j of the ladder */
    uint32_t *starts;  /* [count + 1]: member m has factors starts[m] to starts[m + 1] - 1 */
    uint32_t *factors; /* lines of the ladder */
} supn_basis;

/* The caller destroys the basis either way. */
supn_status supn_basis_create(const supn_index_set *set, supn_basis *basis, supn_error *error);
void supn_basis_destroy(supn_basis *basis);
/* Fills the block array ladder[ladder_lines] from the block array t[inputs]. */
void supn_basis_tabulate(const supn_engine *engine, const supn_basis *basis, const double *t,
                         double *ladder);
/* Forms values[count] from the ladder, for the polynomials from number `first` on. */
void supn_basis_form(const supn_engine *engine, const supn_basis *basis, const double *ladder,
                     size_t first, size_t count, double *values);

#endif
