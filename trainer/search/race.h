/* Networks of different proportions grow side by side, and those that fall behind drop out. */
#ifndef SUPN_TRAINER_SEARCH_RACE_H
#define SUPN_TRAINER_SEARCH_RACE_H

#include "search/search.h"

/* Adds each stage of each network to the pool, until that share of the budget is spent. */
supn_status supn_race_run(supn_search *search, double share, supn_error *error);

#endif
