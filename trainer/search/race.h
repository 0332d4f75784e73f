/* Networks of different proportions grow side by side, and those that fall behind drop out. */
#ifndef SUPN_TRAINER_SEARCH_RACE_H
#define SUPN_TRAINER_SEARCH_RACE_H

#include "search/search.h"

/* Adds each stage of each network to the pool, until that share of the budget is spent. */
supn_status supn_race_run(supn_search *search, double share, supn_error *error);

typedef struct supn_stage {
    supn_candidate *network;
    const supn_samples *samples;
    size_t rows, iterations;
    bool keep_prior;
    supn_status status;
    supn_error error;
} supn_stage;

/* The counted seconds of wall time that the stages take. */
double supn_race_duration(const supn_search *search, const supn_stage *stages, size_t count);
/* Trains the networks, side by side if there are enough of them to occupy the threads. */
supn_status supn_race_train(supn_search *search, supn_stage *stages, size_t count,
                            supn_error *error);

#endif
