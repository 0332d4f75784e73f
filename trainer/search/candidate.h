/* A fitted part that the search may choose, and how good it is. */
#ifndef SUPN_TRAINER_SEARCH_CANDIDATE_H
#define SUPN_TRAINER_SEARCH_CANDIDATE_H

#include "data/samples.h"
#include "families/trainable.h"

typedef struct supn_score {
    double rms;    /* on the validation rows, with any spikes between the rows counted in */
    double metric; /* the error that a tolerance applies to */
    bool spiked;
} supn_score;

typedef struct supn_candidate {
    const supn_trainable *trainable; /* a SUPN's or a polynomial's */
    supn_shape shape;
    size_t first;       /* its outputs are the model's from this one on */
    double *parameters; /* [P] */
    double *ridge;      /* [P]: the prior that it was trained under; in the same allocation */
    supn_score *scores; /* [shape.outputs] */
    double training;    /* RMS error */
    size_t filler;      /* terms that a polynomial's index set needs to be a lower set */
    bool exact;         /* a polynomial that reproduces the training rows to rounding */
    size_t lineage;     /* the same for all the stages of one network */
} supn_candidate;

/* With zeroed arrays and a copy of the shape. The caller destroys the candidate either way. */
supn_status supn_candidate_create(const supn_trainable *trainable, const supn_shape *shape,
                                  size_t first, supn_candidate *candidate, supn_error *error);
supn_status supn_candidate_copy(const supn_candidate *candidate, supn_candidate *copy,
                                supn_error *error);
void supn_candidate_destroy(supn_candidate *candidate);
size_t supn_candidate_size(const supn_candidate *candidate);
/* The operations of one compiled evaluation, roughly. */
double supn_candidate_cost(const supn_candidate *candidate);
/* The samples with only the candidate's outputs; a view. */
supn_samples supn_candidate_view(const supn_candidate *candidate, const supn_samples *samples);

static inline bool supn_candidate_covers(const supn_candidate *candidate, size_t output) {
    return output >= candidate->first && output < candidate->first + candidate->shape.outputs;
}

/* Every candidate so far. Starts as {0}. */
typedef struct supn_pool {
    supn_candidate *candidates;
    size_t count;
} supn_pool;

/* Adds a copy. */
supn_status supn_pool_add(supn_pool *pool, const supn_candidate *candidate, supn_error *error);
void supn_pool_destroy(supn_pool *pool);

#endif
