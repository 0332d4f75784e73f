/* A lane is one way to spend parameters: so many terms for each neuron, and neurons shared by all
   outputs or a network for each. In a round every lane grows by the same factor, and trains.

   On clean data the leader ends up alone, and grows until the budget can only polish it. Where
   noise stops the gains instead, the rest of the budget repeats the leader from new seeds, for the
   blend to average. */
#include "search/race.h"

#include "search/axes.h"
#include "search/growth.h"
#include "search/snapshot.h"
#include "search/stage.h"

#include <math.h>
#include <stdlib.h>

enum {
    FIRST_SIZE = 16,
    MOST_SIZE = 3000, /* parameters in a network */
    STAGE_ITERATIONS = 40,
    ROWS_PER_PARAMETER = 15,
    LEAST_ROWS = 3000,
    FIRST_LANES = 5,
    MOST_REPEATS = 12,
    MOST_OWN_NETWORKS = 32,
};
static const double GROWTH = 1.5;
static const double LEAST_GAIN = 0.95; /* a round that leaves more of the error has stalled */

typedef struct lane {
    double terms_per_neuron;
    size_t count;             /* of networks: 1, or one for each output */
    supn_candidate *networks; /* [count] */
    double size, final_size;  /* the parameters to have, and to stop growing at */
    double level, best_level, best_size;
    int stalls;
    bool running, polishing;
    supn_random random;
} lane;

typedef struct race {
    supn_search *search;
    double share;
    lane lanes[FIRST_LANES + MOST_REPEATS];
    size_t lane_count, lineages, repeats;
    supn_stage *stages;
} race;

static supn_status add_lane(race *r, double terms_per_neuron, size_t count, double size,
                            double final_size, supn_error *error) {
    const size_t outputs = r->search->training->outputs;
    lane *added = &r->lanes[r->lane_count++];
    *added = (lane){terms_per_neuron,
                    count,
                    calloc(count, sizeof *added->networks),
                    size / GROWTH,
                    final_size,
                    .best_level = INFINITY,
                    .running = true,
                    .random = {r->search->options->seed * 1000 + r->lane_count}};
    if (!added->networks)
        return SUPN_FAIL_MEMORY(error);
    for (size_t k = 0; k < count; k++)
        added->networks[k] = (supn_candidate){.trainable = &supn_trainable_supn,
                                              .shape.outputs = outputs / count,
                                              .first = k,
                                              .lineage = ++r->lineages};
    return SUPN_OK;
}

static supn_status open_lanes(race *r, supn_error *error) {
    const supn_search *search = r->search;
    const supn_samples *samples = search->training;
    const bool unchecked = search->judge.validation == samples;
    const double most = fmin(MOST_SIZE, (unchecked ? 0.5 : 2.0) * samples->rows * samples->outputs);
    const bool proportions_fixed =
        search->options->size.width || !(search->terms.adaptive || search->terms.degree < 0);
    static const double shared[] = {0.6, 0.2, 2}, own[] = {0.3, 1.5};
    for (size_t k = 0; k < (proportions_fixed ? 1 : SUPN_LENGTH(shared)); k++)
        SUPN_TRY(add_lane(r, shared[k], 1, FIRST_SIZE, most, error));
    const bool apart =
        samples->outputs > 1 && samples->outputs <= MOST_OWN_NETWORKS && !search->one_part;
    for (size_t k = 0; k < SUPN_LENGTH(own) && apart; k++)
        SUPN_TRY(add_lane(r, own[k], samples->outputs, FIRST_SIZE, most, error));
    return SUPN_OK;
}

/* Whether more work on the network could still change the model. */
static bool is_needed(const supn_search *search, const supn_candidate *network) {
    const double cost = network->parameters ? supn_candidate_cost(network) : 0;
    for (size_t q = network->first; q < network->first + network->shape.outputs; q++)
        if (search->standings[q].rms > SUPN_SEARCH_ROUNDING &&
            search->standings[q].cost > 1.2 * cost / network->shape.outputs)
            return true;
    return false;
}

/* Networks of their own are smaller, so that together they take about as long as a shared one. */
static supn_status enlarge(const supn_search *search, lane *l, supn_candidate *network,
                           supn_error *error) {
    const double size = l->size / pow(l->count, 0.6), outputs = network->shape.outputs;
    const double linear = search->terms.inputs + 1.0;
    double terms = fmax(sqrt(size * l->terms_per_neuron), linear);
    if (search->options->size.width)
        terms = fmax(size / search->options->size.width - outputs, linear);
    const size_t width = search->options->size.width ? search->options->size.width : 1;
    const bool fresh = !network->parameters;
    const size_t rows = search->training->rows;
    SUPN_TRY(
        supn_growth_enlarge(network, &search->terms, width, round(terms), rows, &l->random, error));
    if (search->options->size.width)
        return SUPN_OK;
    /* Only now are the terms known, which a rule or the inputs' levels may have limited. */
    const size_t count = network->shape.indices.count;
    if (fresh) {
        free(network->parameters);
        network->parameters = NULL;
        network->shape.width = 0;
    }
    return supn_growth_enlarge(network, &search->terms, fmax(round(size / (count + outputs)), 1),
                               count, rows, &l->random, error);
}

static supn_status plan_round(race *r, size_t *count, supn_error *error) {
    supn_search *search = r->search;
    *count = 0;
    for (lane *l = r->lanes; l < r->lanes + r->lane_count; l++) {
        const size_t before = *count;
        l->polishing |= l->size * GROWTH > 1.01 * l->final_size && l->networks->parameters;
        l->size *= l->polishing ? 1 : GROWTH;
        for (supn_candidate *network = l->networks; network < l->networks + l->count && l->running;
             network++) {
            if (!is_needed(search, network))
                continue;
            if (!l->polishing || !network->parameters)
                SUPN_TRY(enlarge(search, l, network, error));
            const double rows = fmax(LEAST_ROWS, ROWS_PER_PARAMETER * supn_candidate_size(network));
            r->stages[(*count)++] =
                (supn_stage){network, search->training, fmin(rows, search->training->rows),
                             .iterations = STAGE_ITERATIONS};
        }
        l->running = *count > before;
    }
    return SUPN_OK;
}

/* Small stages are cheap, and get more iterations; the last gets what is left. */
static bool fit_round_to_budget(race *r, size_t count) {
    const supn_budget *budget = &r->search->budget;
    const double duration = supn_stages_duration(r->search, r->stages, count);
    const double left = supn_budget_left(budget, r->share);
    const double wanted = fmax(1, fmin(0.02 * budget->total / duration, 3));
    const size_t iterations = STAGE_ITERATIONS * fmin(wanted, left / duration);
    for (size_t s = 0; s < count; s++)
        r->stages[s].iterations = iterations;
    /* One more size costs some three times this one, and needs twice a stage to pay. */
    for (lane *l = r->lanes; l < r->lanes + r->lane_count; l++)
        if (5 * duration / fmax(1, count / 2.0 / l->count) > left - duration) {
            l->polishing = true;
            r->search->cut_short |= l->running;
        }
    return iterations >= 3;
}

/* The geometric mean of the lane's errors. An output on which a polynomial is far ahead says little
   about the lane, and counts less. */
static double level_of(const supn_search *search, const lane *l) {
    double sum = 0, weights = 0;
    for (const supn_candidate *network = l->networks; network < l->networks + l->count; network++)
        for (size_t q = 0; q < network->shape.outputs; q++) {
            const supn_standing *standing = &search->standings[network->first + q];
            const double rms = is_needed(search, network) && network->scores
                                   ? network->scores[q].rms
                                   : standing->rms;
            const double weight = standing->polynomial_rms < 1e-9 ? 1e-3 : 1;
            sum += weight * log(fmax(rms, SUPN_SEARCH_ROUNDING));
            weights += weight;
        }
    return exp(sum / weights);
}

static lane *leader_of(race *r) {
    lane *leader = r->lanes;
    for (lane *l = r->lanes; l < r->lanes + r->lane_count; l++)
        leader = l->best_level < leader->best_level ? l : leader;
    return leader;
}

/* Whether a polynomial is so far ahead on every output that the networks cannot catch up. */
static bool is_outrun(const supn_search *search, const lane *l, double spent) {
    double sum = 0;
    for (size_t q = 0; q < search->training->outputs; q++)
        sum += log(fmax(search->standings[q].polynomial_rms, SUPN_SEARCH_ROUNDING));
    const double lag = l->best_level / exp(sum / search->training->outputs);
    return supn_search_level(search) * lag >= 0.999 * l->best_level && spent > 0.03 &&
           lag > 3 / (spent * spent);
}

static void review_lanes(race *r) {
    const supn_search *search = r->search;
    for (lane *l = r->lanes; l < r->lanes + r->lane_count; l++) {
        if (!l->running)
            continue;
        l->level = level_of(search, l);
        const bool untrained =
            l->level > 0.5 && l->size < 400 && !l->polishing; /* too small yet to tell */
        l->stalls = l->level < LEAST_GAIN * l->best_level || untrained ? 0 : l->stalls + 1;
        /* Polishing a network that overfits gains less than averaging it with another. */
        if (l->polishing && !search->one_part && l->level > 0.9 * l->best_level &&
            l->level > 1.3 * l->networks->training)
            l->stalls = 2;
        if (l->level < l->best_level) {
            l->best_level = l->level;
            l->best_size = l->size;
        }
    }
    const double spent = supn_budget_spent(&search->budget) / r->share;
    const double slack = spent < 0.04 ? INFINITY : spent < 0.12 ? 1.6 : spent < 0.25 ? 1.15 : 1;
    const lane *leader = leader_of(r);
    for (lane *l = r->lanes; l < r->lanes + r->lane_count; l++) {
        const bool repeat = l >= r->lanes + r->lane_count - r->repeats;
        if (repeat ? l->polishing || l->level > 1.15 * l->best_level
                   : l->stalls >= (l->polishing ? 2 : 3) ||
                         l->best_level > slack * leader->best_level || is_outrun(search, l, spent))
            l->running = false;
    }
}

/* Once no lane gains any more, repeats of the leader take their place. */
static supn_status repeat_leader(race *r, supn_error *error) {
    const supn_search *search = r->search;
    const lane leader = *leader_of(r);
    for (size_t k = 0; k < r->lane_count; k++)
        if (r->lanes[k].running)
            return SUPN_OK;
    if (search->one_part || supn_search_is_settled(search) ||
        supn_budget_spent(&search->budget) > (r->repeats ? 0.8 : 0.45) * r->share ||
        leader.best_level > 2 * supn_search_level(search))
        return SUPN_OK;
    /* A mean cancels much of what a larger network overfits. */
    const double size = fmin(leader.best_size * GROWTH * GROWTH, fmax(leader.best_size, 600));
    const size_t wave = fmax(2, search->options->threads);
    for (size_t k = 0; k < wave && r->repeats < MOST_REPEATS; k++, r->repeats++)
        SUPN_TRY(
            add_lane(r, leader.terms_per_neuron, leader.count, size / pow(GROWTH, 3), size, error));
    return SUPN_OK;
}

static supn_status transfer_lane(const supn_search *search, lane *l, supn_error *error) {
    supn_checkpoint *checkpoint = search->checkpoint;
    lane plain = *l;
    plain.networks = NULL;
    SUPN_TRANSFER(checkpoint, plain);
    if (checkpoint->loading) {
        SUPN_TRY(supn_checkpoint_check(checkpoint, plain.count && plain.count <= MOST_OWN_NETWORKS,
                                       error));
        *l = plain;
        l->networks = calloc(l->count, sizeof *l->networks);
        if (!l->networks)
            return SUPN_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < l->count; k++)
        SUPN_TRY(supn_snapshot_candidate(search, &l->networks[k], error));
    return SUPN_OK;
}

/* Between two rounds no optimizer is under way, so this is the whole state of the search. */
static supn_status transfer_race(race *r, supn_error *error) {
    supn_checkpoint *checkpoint = r->search->checkpoint;
    SUPN_TRY(supn_snapshot_search(r->search, error));
    size_t lanes = r->lane_count;
    SUPN_TRANSFER(checkpoint, lanes);
    SUPN_TRANSFER(checkpoint, r->lineages);
    SUPN_TRANSFER(checkpoint, r->repeats);
    SUPN_TRY(supn_checkpoint_check(checkpoint,
                                   lanes <= SUPN_LENGTH(r->lanes) && r->repeats <= lanes, error));
    r->lane_count = lanes;
    for (size_t k = 0; k < lanes; k++)
        SUPN_TRY(transfer_lane(r->search, &r->lanes[k], error));
    return supn_checkpoint_end(checkpoint, error);
}

static supn_status save(race *r, supn_error *error) {
    if (!supn_checkpoint_begin(r->search->checkpoint, false))
        return SUPN_OK;
    supn_axes_save(r->search->judge.model, r->search->checkpoint);
    return transfer_race(r, error);
}

static supn_status run_rounds(race *r, supn_error *error) {
    supn_search *search = r->search;
    r->stages = calloc(SUPN_LENGTH(r->lanes) * MOST_OWN_NETWORKS, sizeof *r->stages);
    if (!r->stages)
        return SUPN_FAIL_MEMORY(error);
    SUPN_TRY(supn_checkpoint_is_loading(search->checkpoint) ? transfer_race(r, error)
                                                            : open_lanes(r, error));
    while (!supn_budget_over(&search->budget, true)) {
        size_t count;
        SUPN_TRY(save(r, error));
        SUPN_TRY(plan_round(r, &count, error));
        if (count == 0 || !fit_round_to_budget(r, count))
            break;
        SUPN_TRY(supn_stages_train(search, r->stages, count, error));
        for (size_t s = 0; s < count; s++) {
            SUPN_TRY(supn_judge_candidate(&search->judge, r->stages[s].network, error));
            SUPN_TRY(supn_search_offer(search, r->stages[s].network, error));
        }
        review_lanes(r);
        SUPN_TRY(repeat_leader(r, error));
    }
    return SUPN_OK;
}

supn_status supn_race_run(supn_search *search, double share, supn_error *error) {
    race r = {.search = search, .share = share};
    const supn_status status = run_rounds(&r, error);
    for (lane *l = r.lanes; l < r.lanes + r.lane_count; l++) {
        for (size_t k = 0; l->networks && k < l->count; k++)
            supn_candidate_destroy(&l->networks[k]);
        free(l->networks);
    }
    free(r.stages);
    return status;
}
