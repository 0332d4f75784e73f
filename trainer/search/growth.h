/* Making a SUPN larger without changing its values. */
#ifndef SUPN_TRAINER_SEARCH_GROWTH_H
#define SUPN_TRAINER_SEARCH_GROWTH_H

#include "search/candidate.h"
#include "search/terms.h"

/* To at least that width and about that many terms. A network with only its trainable, first output
   and shape.outputs set is started afresh, with a weak prior for that many rows. */
supn_status supn_growth_enlarge(supn_candidate *network, const supn_terms *terms, size_t width,
                                size_t count, size_t rows, supn_random *random, supn_error *error);

#endif
