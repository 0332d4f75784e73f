#include "search/search.h"

#include "clock.h"
#include "search/blend.h"
#include "search/greedy.h"
#include "search/race.h"

#include <math.h>
#include <stdlib.h>

/* Shares of the budget by which polynomials are done, and networks if a refit follows. */
static const double POLYNOMIALS_END = 0.3, NETWORKS_END = 0.85;

/* The rows that report the error are others, so these must meet it with room to spare. */
bool supn_search_meets(const supn_search *search, supn_score score) {
    const double room = search->judge.metric == SUPN_METRIC_RMS ? 0.75 : 0.5;
    return search->options->tolerance > 0 && score.metric <= room * search->options->tolerance;
}

double supn_search_level(const supn_search *search) {
    double sum = 0;
    for (size_t q = 0; q < search->training->outputs; q++)
        sum += log(fmax(search->standings[q].rms, SUPN_SEARCH_ROUNDING));
    return exp(sum / search->training->outputs);
}

bool supn_search_is_settled(const supn_search *search) {
    for (size_t q = 0; q < search->training->outputs; q++)
        if (search->standings[q].rms > SUPN_SEARCH_ROUNDING && isinf(search->standings[q].cost))
            return false;
    return true;
}

supn_status supn_search_offer(supn_search *search, const supn_candidate *candidate,
                              supn_error *error) {
    SUPN_TRY(supn_pool_add(&search->pool, candidate, error));
    const double before = supn_search_level(search);
    for (size_t q = 0; q < candidate->shape.outputs; q++) {
        supn_standing *standing = &search->standings[candidate->first + q];
        standing->rms = fmin(standing->rms, candidate->scores[q].rms);
        if (candidate->trainable == &supn_trainable_poly)
            standing->polynomial_rms = standing->rms;
        if (supn_search_meets(search, candidate->scores[q]))
            standing->cost =
                fmin(standing->cost, supn_candidate_cost(candidate) / candidate->shape.outputs);
    }
    supn_run *run = &search->run;
    run->latest.iteration++;
    run->latest.seconds = supn_clock() - search->budget.began;
    if (supn_search_level(search) < before) {
        run->latest.training = candidate->training;
        run->latest.validation = supn_search_level(search);
        run->best = run->latest;
        supn_history_add(&run->history, run->latest);
    }
    search->budget.progress = (supn_fit_progress){.iteration = run->latest.iteration,
                                                  .training_error = run->latest.training,
                                                  .validation_error = run->latest.validation};
    return SUPN_OK;
}

supn_status supn_search_prepare(supn_search *search, supn_error *error) {
    const size_t outputs = search->training->outputs;
    search->one_part = search->options->size.width || search->options->size.degree >= 0;
    supn_terms_init(&search->terms, search->training, search->options);
    search->standings = malloc(outputs * sizeof *search->standings);
    if (!search->standings)
        return SUPN_FAIL_MEMORY(error);
    for (size_t q = 0; q < outputs; q++)
        search->standings[q] = (supn_standing){INFINITY, INFINITY, INFINITY};
    return SUPN_OK;
}

supn_status supn_search_run(supn_search *search, supn_error *error) {
    const double end = search->will_refit ? NETWORKS_END : SUPN_SEARCH_END;
    SUPN_TRY(supn_search_prepare(search, error));
    supn_budget_allow(&search->budget, end);
    const bool unchecked = search->judge.validation == search->training; /* a tiny table */
    const size_t terms = unchecked ? fmax(2, 0.4 * search->training->rows) : SUPN_GREEDY_TERMS;
    if (!supn_checkpoint_is_loading(search->checkpoint)) /* or the race loads the polynomials */
        SUPN_TRY(supn_greedy_run(
            search, (supn_greedy_limits){terms, SUPN_GREEDY_ROWS, POLYNOMIALS_END}, error));
    SUPN_TRY(supn_race_run(search, end, error));
    search->run.stop = search->budget.interrupted ? SUPN_STOP_REQUESTED
                       : search->cut_short || supn_budget_spent(&search->budget) >= 0.8
                           ? SUPN_STOP_TIME
                           : SUPN_STOP_CONVERGED;
    return supn_blend_choose(search, error);
}

void supn_search_destroy(supn_search *search) {
    supn_pool_destroy(&search->pool);
    free(search->standings);
    free(search->shares);
}
