/* Growing a polynomial by forward selection of its terms. */
#ifndef SUPN_TRAINER_SEARCH_GREEDY_H
#define SUPN_TRAINER_SEARCH_GREEDY_H

#include "search/member.h"
#include "search/terms.h"

/* Fits the member's terms to the rows, and adds more until it has `count`, they no longer help, or
 * the fit is exact. Terms that have come to nothing are dropped. Adds the multiply-adds that this
 * took to *work. */
supn_status supn_greedy_grow(supn_member *polynomial, const supn_terms *terms,
                             const supn_samples *rows, size_t count, double *work,
                             supn_error *error);

#endif
