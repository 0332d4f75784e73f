/* A search's part of a checkpoint. Each call saves or loads, as checkpoint.h describes. */
#ifndef SUPN_TRAINER_SEARCH_SNAPSHOT_H
#define SUPN_TRAINER_SEARCH_SNAPSHOT_H

#include "search/search.h"

/* One that has no parameters yet too. A load needs it as {0}; the caller destroys it either way. */
supn_status supn_snapshot_candidate(const supn_search *search, supn_candidate *candidate,
                                    supn_error *error);
/* The pool, the standings, the history and the budget spent, of a search that is prepared. */
supn_status supn_snapshot_search(supn_search *search, supn_error *error);

#endif
