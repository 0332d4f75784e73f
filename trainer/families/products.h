/* Products of Chebyshev polynomials as sums of them.

   T_i T_j = (T_{i+j} + T_{|i-j|}) / 2 in each input, so T_m T_m' is the mean of 2^s polynomials
   T_r, where s counts the inputs on which both depend. All the r together form the set of sums. */
#ifndef SUPN_TRAINER_FAMILIES_PRODUCTS_H
#define SUPN_TRAINER_FAMILIES_PRODUCTS_H

#include "index_set.h"

typedef struct supn_products {
    supn_index_set sums;
    uint32_t *starts; /* [pairs + 1]: the terms of the pair m >= m' start at m (m + 1) / 2 + m' */
    uint32_t *terms;  /* positions in `sums` */
} supn_products;

/* The number of terms over all pairs; it stops counting once that is above `limit`. */
double supn_products_term_count(const supn_index_set *set, double limit);
/* The term count must be below 2^32. Gives up, leaving `terms` NULL, if there are more than
   `sum_limit` sums. The caller destroys the products either way. */
supn_status supn_products_create(const supn_index_set *set, size_t sum_limit,
                                 supn_products *products, supn_error *error);
void supn_products_destroy(supn_products *products);

#endif
