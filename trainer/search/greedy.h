/* The best polynomial, by forward selection of its terms. */
#ifndef SUPN_TRAINER_SEARCH_GREEDY_H
#define SUPN_TRAINER_SEARCH_GREEDY_H

#include "search/search.h"

enum { SUPN_GREEDY_TERMS = 1400 }; /* in the lower set around those chosen */
enum { SUPN_GREEDY_ROWS = 12000 }; /* every column is kept, so longer tables are sampled */

typedef struct supn_greedy_limits {
    size_t terms, rows;
    double share; /* of the budget */
} supn_greedy_limits;

/* Adds a polynomial for all outputs to the pool after each round, until more terms no longer help,
   the tolerance is met, or a limit is reached. The first is always added. */
supn_status supn_greedy_run(supn_search *search, supn_greedy_limits limits, supn_error *error);

#endif
