/* A stretch of training for each of several networks, on the threads that there are. */
#ifndef SUPN_TRAINER_SEARCH_STAGE_H
#define SUPN_TRAINER_SEARCH_STAGE_H

#include "search/search.h"

typedef struct supn_stage {
    supn_candidate *network;
    const supn_samples *samples;
    size_t rows, iterations;
    bool keep_prior;
    supn_status status;
    supn_error error;
} supn_stage;

/* The counted seconds of wall time that the stages take. */
double supn_stages_duration(const supn_search *search, const supn_stage *stages, size_t count);
/* Trains the networks, side by side if there are enough of them to occupy the threads. */
supn_status supn_stages_train(supn_search *search, supn_stage *stages, size_t count,
                              supn_error *error);

#endif
