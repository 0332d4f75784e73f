/* Training a SUPN under a prior that is learnt as it goes (MacKay, 1992).

   The weights of each term, across the neurons, share a Gaussian prior, and so do the outer
   weights. Every few iterations their variances and the noise's move towards the values of most
   evidence. Terms that the data do not need shrink away, so a network can be larger than its table.
 */
#ifndef SUPN_TRAINER_SEARCH_EVIDENCE_H
#define SUPN_TRAINER_SEARCH_EVIDENCE_H

#include "backends/backend.h"
#include "search/budget.h"
#include "search/candidate.h"

typedef struct supn_descent {
    const supn_backend *backend;
    const supn_samples *samples; /* with all the model's outputs */
    size_t rows;                 /* how many of them to use */
    size_t threads, iterations;
    supn_budget *budget;
    bool reporter, keep_prior;
} supn_descent;

/* Moves the candidate's parameters and its ridge, and sets its training error. */
supn_status supn_evidence_descend(const supn_descent *descent, supn_candidate *candidate,
                                  supn_error *error);

#endif
