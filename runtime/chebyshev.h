/* The Chebyshev basis of an index set, by the three-term recurrence on jets. */
#ifndef SUPN_RUNTIME_CHEBYSHEV_H
#define SUPN_RUNTIME_CHEBYSHEV_H

#include "index_set.h"
#include "jet.h"

size_t supn_chebyshev_work_jets(const supn_index_set *set);
/* t[dimension] -> basis[count], all jets. */
void supn_chebyshev_basis(const supn_index_set *set, supn_jets jets, const double *t, double *basis,
                          double *work);

#endif
