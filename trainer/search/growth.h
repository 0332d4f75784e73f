/* Making a network larger without changing its values, or smaller with the least change. */
#ifndef SUPN_TRAINER_SEARCH_GROWTH_H
#define SUPN_TRAINER_SEARCH_GROWTH_H

#include "search/member.h"
#include "search/terms.h"

/* How large a network is to become. */
typedef struct supn_target {
    double size;       /* in parameters */
    double proportion; /* of its terms to the square root of that */
    size_t width;      /* if the user has fixed it; otherwise 0 */
} supn_target;

/* The network never shrinks. One without parameters is started afresh. New gates are planted on the
 * rows. */
supn_status supn_growth_enlarge(supn_member *network, const supn_terms *terms, supn_target target,
                                const supn_samples *rows, supn_error *error);
/* Drops a fraction of the terms, and at least one: the lightest of those that leave a lower set.
 * The network must have more than the constant. */
supn_status supn_growth_prune(supn_member *network, supn_error *error);

#endif
