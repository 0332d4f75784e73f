#include "search/blend.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_MEMBERS = 12 };
/* A cheaper candidate is as good if its error is within TIE of the best. A mean takes in those
   within PEER of it, and has to leave less than GAIN of its error. */
static const double TIE = 1.03, PEER = 1.5, GAIN = 0.97;

/* The outputs first..first + count - 1, which one candidate is to serve. */
typedef struct span {
    size_t first, count;
} span;

/* Geometric mean; infinite if the candidate lacks one of the outputs. */
static double error_on(const supn_candidate *candidate, span outputs) {
    double sum = 0;
    for (size_t q = outputs.first; q < outputs.first + outputs.count; q++) {
        if (!supn_candidate_covers(candidate, q))
            return INFINITY;
        sum += log(fmax(candidate->scores[q - candidate->first].rms, SUPN_SEARCH_ROUNDING));
    }
    return exp(sum / outputs.count);
}

static bool meets(const supn_search *search, const supn_candidate *candidate, span outputs) {
    for (size_t q = outputs.first; q < outputs.first + outputs.count; q++)
        if (!supn_candidate_covers(candidate, q) ||
            !supn_search_meets(search, candidate->scores[q - candidate->first]))
            return false;
    return true;
}

/* A polynomial's outputs can be had apart; a network's neurons come as a whole. */
static double cost_for(const supn_candidate *candidate, span outputs) {
    const bool divisible = candidate->trainable == &supn_trainable_poly;
    return supn_candidate_cost(candidate) *
           (divisible ? (double)outputs.count / candidate->shape.outputs : 1);
}

static size_t best_single(const supn_search *search, span outputs) {
    const supn_candidate *all = search->pool.candidates;
    double least = INFINITY;
    bool met = false;
    for (size_t k = 0; k < search->pool.count; k++) {
        least = fmin(least, error_on(&all[k], outputs));
        met = met || meets(search, &all[k], outputs);
    }
    size_t best = 0; /* the first is a polynomial, which has every output */
    double cheapest = INFINITY;
    for (size_t k = 0; k < search->pool.count; k++) {
        const bool good = met ? meets(search, &all[k], outputs)
                              : isfinite(least) && error_on(&all[k], outputs) <= TIE * least;
        if (good && cost_for(&all[k], outputs) < cheapest) {
            cheapest = cost_for(&all[k], outputs);
            best = k;
        }
    }
    return best;
}

/* The best stage of each lineage, best first, as far as they are peers. */
static size_t list_peers(const supn_search *search, size_t output, size_t *members) {
    const supn_candidate *all = search->pool.candidates;
    size_t count = 0;
    for (; count < MOST_MEMBERS; count++) {
        double least = PEER * search->standings[output].rms;
        members[count] = SUPN_NOT_FOUND;
        for (size_t k = 0; k < search->pool.count; k++) {
            bool related = false;
            for (size_t j = 0; j < count; j++)
                related = related || all[members[j]].lineage == all[k].lineage;
            if (!related && error_on(&all[k], (span){output, 1}) < least) {
                least = error_on(&all[k], (span){output, 1});
                members[count] = k;
            }
        }
        if (members[count] == SUPN_NOT_FOUND)
            break;
    }
    return count;
}

/* Cuts *count down to the members whose mean is best, or to 0 if no mean is worth its cost. A few
   validation rows cannot tell near ties apart, and then more members are the safer choice. */
static supn_status try_means(const supn_search *search, size_t output, const size_t *members,
                             size_t *count, supn_error *error) {
    const size_t points = supn_judge_points(&search->judge), tried = *count;
    double *mean = calloc(points, sizeof *mean), least = GAIN * search->standings[output].rms / TIE;
    supn_status status = mean ? SUPN_OK : SUPN_FAIL_MEMORY(error);
    *count = 0;
    for (size_t j = 0; j < tried && status == SUPN_OK; j++) {
        const supn_candidate *member = &search->pool.candidates[members[j]];
        double *predictions;
        status = supn_judge_predict(&search->judge, member, &predictions, error);
        for (size_t k = 0; k < points && status == SUPN_OK; k++)
            mean[k] += (predictions[(output - member->first) * points + k] - mean[k]) / (j + 1);
        free(predictions);
        const double rms = supn_judge_score(&search->judge, output, mean).rms;
        if (rms < TIE * least)
            *count = j + 1;
        least = fmin(least, rms);
    }
    free(mean);
    return status;
}

static void add_share(supn_search *search, size_t candidate, size_t output, double weight) {
    search->shares[search->share_count++] = (supn_share){candidate, output, weight};
}

static supn_status choose_for(supn_search *search, size_t output, supn_error *error) {
    size_t members[MOST_MEMBERS], count = 0;
    if (isinf(search->standings[output].cost) &&
        search->standings[output].rms > SUPN_SEARCH_ROUNDING)
        count = list_peers(search, output, members);
    if (count > 1)
        SUPN_TRY(try_means(search, output, members, &count, error));
    for (size_t j = 0; j < count && count > 1; j++)
        add_share(search, members[j], output, 1.0 / count);
    if (count <= 1)
        add_share(search, best_single(search, (span){output, 1}), output, 1);
    return SUPN_OK;
}

static double total_cost(const supn_search *search) {
    double cost = 0;
    for (size_t s = 0; s < search->share_count; s++) {
        const supn_candidate *candidate = &search->pool.candidates[search->shares[s].candidate];
        size_t earlier = 0;
        while (search->shares[earlier].candidate != search->shares[s].candidate)
            earlier++;
        if (earlier == s || candidate->trainable == &supn_trainable_poly)
            cost += cost_for(candidate, (span){0, 1});
    }
    return cost;
}

supn_status supn_blend_choose(supn_search *search, supn_error *error) {
    const span all = {0, search->training->outputs};
    search->shares = calloc(all.count * MOST_MEMBERS, sizeof *search->shares);
    if (!search->shares)
        return SUPN_FAIL_MEMORY(error);
    for (size_t q = 0; q < all.count && !search->one_part; q++)
        SUPN_TRY(choose_for(search, q, error));
    const size_t whole = best_single(search, all);
    const supn_candidate *shared = &search->pool.candidates[whole];
    if (search->one_part ||
        (meets(search, shared, all) && cost_for(shared, all) < total_cost(search))) {
        search->share_count = 0;
        for (size_t q = 0; q < all.count; q++)
            add_share(search, whole, q, 1);
    }
    return SUPN_OK;
}
