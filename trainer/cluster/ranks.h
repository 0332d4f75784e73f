/* Keeping processes in step. All ranks make the same calls in the same order; with NULL for the
   ranks there is one process, and nothing to do.

   Every exchange opens with a roll call of fixed length. A rank that has failed goes straight to
   supn_ranks_agree, whose roll call meets whichever one the others have come to. They all take over
   its error, and from then on every call returns at once. */
#ifndef SUPN_TRAINER_CLUSTER_RANKS_H
#define SUPN_TRAINER_CLUSTER_RANKS_H

#include "status.h"

#include <stdbool.h>
#include <stdint.h>
#include <supn/communicator.h>

typedef struct supn_ranks {
    supn_communicator communicator;
    supn_status status; /* the failure that all ranks know of */
    supn_error error;
} supn_ranks;

/* Gives `ranks`, made ready, or NULL if there is no communicator or only one process. */
supn_ranks *supn_ranks_start(const supn_communicator *communicator, supn_ranks *ranks);
/* Gives every rank the status and message of the first rank that has failed. */
supn_status supn_ranks_agree(supn_ranks *ranks, supn_status status, supn_error *error);
/* Sums *scalar and vector[length] over the ranks. Either may be NULL. */
supn_status supn_ranks_sum(supn_ranks *ranks, double *scalar, double *vector, size_t length,
                           supn_error *error);
/* Fails unless all ranks give the same hash. The message calls the hashed thing `what`. */
supn_status supn_ranks_match(supn_ranks *ranks, uint64_t hash, const char *what, supn_error *error);
/* Sets *place to the number of lower ranks that give the same hash. */
supn_status supn_ranks_place(supn_ranks *ranks, uint64_t hash, size_t *place, supn_error *error);

/* The next two return no status. If one fails, the next call that returns a status reports it. */

/* Gives rank 0's value to every rank, so that all decide alike on a reading of the clock. */
double supn_ranks_first(supn_ranks *ranks, double value);
/* Whether any rank wants to stop, or has failed. */
bool supn_ranks_any(supn_ranks *ranks, bool stop);

static inline size_t supn_ranks_count(const supn_ranks *ranks) {
    return ranks ? ranks->communicator.count : 1;
}

static inline bool supn_ranks_leads(const supn_ranks *ranks) {
    return !ranks || ranks->communicator.rank == 0;
}

#endif
