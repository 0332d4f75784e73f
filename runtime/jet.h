/* Forward differentiation for the reference evaluator.

   A jet is a value with its derivatives in D variables, stored flat: f, f_i [D], f_ij [D][D],
   f_ijk [D][D][D], up to some order. The third order serves the Hessian of a linear extension. */
#ifndef SUPN_RUNTIME_JET_H
#define SUPN_RUNTIME_JET_H

#include <stddef.h>

typedef struct supn_jets {
    size_t variables;
    int order;   /* 0 to 3 */
    size_t size; /* doubles in one jet */
} supn_jets;

supn_jets supn_jets_make(size_t variables, int order);

/* No result may overlap an operand. */
void supn_jet_constant(supn_jets jets, double value, double *result);
/* sum += factor * a */
void supn_jet_add(supn_jets jets, double factor, const double *a, double *sum);
void supn_jet_multiply(supn_jets jets, const double *a, const double *b, double *result);
/* g(a), given g and its first three derivatives at the value of a. */
void supn_jet_compose(supn_jets jets, const double g[4], const double *a, double *result);
void supn_jet_tanh(supn_jets jets, const double *a, double *result);

#endif
