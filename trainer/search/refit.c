/* Training what the search chose on all the rows, with its sizes and priors kept. */
#include "clock.h"
#include "direct/polynomial.h"
#include "search/greedy.h"
#include "search/stage.h"

#include <math.h>
#include <stdlib.h>

enum { REFIT_ITERATIONS = 150 /* among all the networks */, LEAST_REFIT_ITERATIONS = 8 };

static supn_status refit_polynomial(supn_search *search, supn_candidate *polynomial,
                                    const supn_samples *all, size_t *rows, supn_error *error) {
    const double terms = polynomial->shape.indices.count, threads = search->options->threads;
    const double each = supn_budget_operations(2 * terms * (terms + all->outputs + 50));
    const double affordable = supn_budget_left(&search->budget, SUPN_SEARCH_END) / 2 / each;
    const size_t count = fmin(all->rows, fmax(affordable, 20 * terms));
    supn_samples thinned = {0};
    supn_status status =
        count < all->rows ? supn_samples_thin(all, count, &thinned, error) : SUPN_OK;
    if (status == SUPN_OK)
        status =
            supn_polynomial_least_squares(&polynomial->shape, count < all->rows ? &thinned : all,
                                          threads, polynomial->parameters, error);
    supn_samples_destroy(&thinned);
    search->budget.counted += count * each;
    *rows = fmin(*rows, count);
    return status;
}

/* More rows may determine a few more terms of an exact polynomial, so they are selected anew. */
static supn_status reselect_polynomial(supn_search *search, supn_candidate *polynomial,
                                       const supn_samples *all, size_t *rows, supn_error *error) {
    supn_request options = *search->options;
    options.tolerance = 0;
    supn_search again = {
        .options = &options, .training = all, .judge = search->judge, .budget = search->budget};
    again.judge.validation = all;
    const supn_greedy_limits limits = {2 * (polynomial->shape.indices.count + polynomial->filler) +
                                           20,
                                       all->rows, SUPN_SEARCH_END};
    supn_status status = supn_search_prepare(&again, error);
    if (status == SUPN_OK && all->rows <= SUPN_GREEDY_ROWS)
        status = supn_greedy_run(&again, limits, error);
    supn_candidate *last = again.pool.count ? &again.pool.candidates[again.pool.count - 1] : NULL;
    if (status == SUPN_OK && last && last->exact) {
        const supn_candidate former = *polynomial;
        *polynomial = *last;
        *last = former;
    } else if (status == SUPN_OK) {
        status = refit_polynomial(search, polynomial, all, rows, error);
    }
    supn_search_destroy(&again);
    return status;
}

/* As many rows as leave time for a few iterations, and then as many iterations as fit. */
static supn_status refit_networks(supn_search *search, supn_stage *stages, size_t count,
                                  size_t *rows, supn_error *error) {
    const double left = supn_budget_left(&search->budget, SUPN_SEARCH_END);
    const double share = fmin(1, left / supn_stages_duration(search, stages, count));
    for (size_t s = 0; s < count; s++) {
        const double least = fmax(4000, 20.0 * supn_candidate_size(stages[s].network));
        stages[s].rows = fmin(stages[s].rows, fmax(share * stages[s].rows, least));
        *rows = fmin(*rows, stages[s].rows);
    }
    const double times = fmax(1, left / supn_stages_duration(search, stages, count));
    for (size_t s = 0; s < count; s++)
        stages[s].iterations =
            fmin(times * LEAST_REFIT_ITERATIONS, fmax((double)REFIT_ITERATIONS / count, 40));
    return supn_stages_train(search, stages, count, error);
}

supn_status supn_search_refit(supn_search *search, const supn_samples *all, size_t *rows,
                              supn_error *error) {
    supn_stage *stages = calloc(search->pool.count, sizeof *stages);
    supn_status status = stages ? SUPN_OK : SUPN_FAIL_MEMORY(error);
    size_t count = 0;
    *rows = all->rows;
    supn_budget_allow(&search->budget, SUPN_SEARCH_END);
    for (size_t k = 0; k < search->pool.count && status == SUPN_OK; k++) {
        supn_candidate *candidate = &search->pool.candidates[k];
        bool chosen = false;
        for (size_t s = 0; s < search->share_count; s++)
            chosen = chosen || search->shares[s].candidate == k;
        if (chosen && candidate->trainable == &supn_trainable_poly)
            status = (candidate->exact ? reselect_polynomial : refit_polynomial)(search, candidate,
                                                                                 all, rows, error);
        else if (chosen)
            stages[count++] =
                (supn_stage){candidate, all, all->rows, .iterations = LEAST_REFIT_ITERATIONS,
                             .keep_prior = true};
    }
    if (status == SUPN_OK && count > 0)
        status = refit_networks(search, stages, count, rows, error);
    free(stages);
    search->run.latest.seconds = supn_clock() - search->budget.began;
    return status;
}
