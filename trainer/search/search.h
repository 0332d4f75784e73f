/* Finding a model's size: docs/search.md describes the whole.

   Polynomials (greedy.h) and growing networks (race.h) fill a pool of candidates, from which the
   model is put together (blend.h). */
#ifndef SUPN_TRAINER_SEARCH_SEARCH_H
#define SUPN_TRAINER_SEARCH_SEARCH_H

#include "backends/backend.h"
#include "descent/descent.h"
#include "search/budget.h"
#include "search/judge.h"
#include "search/terms.h"

/* An RMS error, over the output's deviation, that nothing need improve on. */
#define SUPN_SEARCH_ROUNDING 1e-13

/* The share of the budget by which all training is done. */
#define SUPN_SEARCH_END 0.96

/* The best of the pool for one output. */
typedef struct supn_standing {
    double rms, polynomial_rms;
    double cost; /* the least, for each of its outputs, of a candidate that meets the tolerance */
} supn_standing;

/* A candidate's place in the model. */
typedef struct supn_share {
    size_t candidate, output;
    double weight;
} supn_share;

typedef struct supn_search {
    const supn_request *options;
    const supn_backend *backend;
    supn_checkpoint *checkpoint; /* or NULL */
    const supn_samples *training;
    supn_judge judge;
    supn_terms terms;
    supn_budget budget;
    bool will_refit; /* so time is left for that */
    bool one_part;   /* the options fix part of the architecture */
    bool cut_short;  /* the budget has kept a network from growing */
    supn_pool pool;
    supn_standing *standings; /* [outputs] */
    supn_share *shares;
    size_t share_count;
    supn_run run;
} supn_search;

/* The caller sets the options, back end, training rows, judge, budget and will_refit, and destroys
 * the search either way. */
supn_status supn_search_run(supn_search *search, supn_error *error);
/* Trains what was chosen on these rows, or on *rows of them if there is no time for all. */
supn_status supn_search_refit(supn_search *search, const supn_samples *all, size_t *rows,
                              supn_error *error);
void supn_search_destroy(supn_search *search);

/* ---- Within the search ---- */

supn_status supn_search_prepare(supn_search *search, supn_error *error);
/* Adds a copy of a scored candidate to the pool. */
supn_status supn_search_offer(supn_search *search, const supn_candidate *candidate,
                              supn_error *error);
bool supn_search_meets(const supn_search *search, supn_score score);
/* The geometric mean of the outputs' best errors. */
double supn_search_level(const supn_search *search);
/* Whether every output meets the tolerance, or is down to rounding. */
bool supn_search_is_settled(const supn_search *search);

#endif
