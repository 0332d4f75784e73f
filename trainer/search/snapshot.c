#include "search/snapshot.h"

#include "clock.h"

#include <stdlib.h>

enum { MOST_WIDTH = 1 << 24 };

static supn_status transfer_indices(supn_checkpoint *checkpoint, supn_index_set *set,
                                    supn_error *error) {
    size_t count = set->count;
    SUPN_TRANSFER(checkpoint, count);
    const size_t bytes = set->dimension * sizeof *set->degrees;
    if (!checkpoint->loading) {
        for (size_t m = 0; m < count; m++)
            supn_checkpoint_transfer(checkpoint, set->degrees + m * set->dimension, bytes);
        return SUPN_OK;
    }
    for (size_t m = 0; m < count; m++) {
        supn_degree index[SUPN_MAX_INPUTS] = {0};
        supn_checkpoint_transfer(checkpoint, index, bytes);
        SUPN_TRY(supn_checkpoint_check(checkpoint, count <= SUPN_MAX_TERMS, error));
        SUPN_TRY(supn_index_set_add(set, index, error));
    }
    return SUPN_OK;
}

static supn_status transfer_weights(supn_checkpoint *checkpoint, supn_candidate *candidate,
                                    supn_error *error) {
    const size_t size = supn_candidate_size(candidate), outputs = candidate->shape.outputs;
    if (checkpoint->loading) {
        supn_candidate outline = *candidate;
        const supn_status status = supn_candidate_create(outline.trainable, &outline.shape,
                                                         outline.first, candidate, error);
        supn_candidate_destroy(&outline);
        SUPN_TRY(status);
    }
    supn_checkpoint_transfer(checkpoint, candidate->parameters, 2 * size * sizeof(double));
    supn_checkpoint_transfer(checkpoint, candidate->scores, outputs * sizeof *candidate->scores);
    return SUPN_OK;
}

supn_status supn_snapshot_candidate(const supn_search *search, supn_candidate *candidate,
                                    supn_error *error) {
    supn_checkpoint *checkpoint = search->checkpoint;
    supn_shape *shape = &candidate->shape;
    const size_t outputs = search->training->outputs;
    bool polynomial = candidate->trainable == &supn_trainable_poly;
    bool started = candidate->parameters != NULL;
    SUPN_TRANSFER(checkpoint, polynomial);
    SUPN_TRANSFER(checkpoint, started);
    SUPN_TRANSFER(checkpoint, candidate->first);
    SUPN_TRANSFER(checkpoint, shape->outputs);
    SUPN_TRANSFER(checkpoint, shape->width);
    SUPN_TRY(supn_checkpoint_check(checkpoint,
                                   candidate->first < outputs && shape->width <= MOST_WIDTH &&
                                       shape->outputs <= outputs - candidate->first,
                                   error));
    candidate->trainable = polynomial ? &supn_trainable_poly : &supn_trainable_supn;
    if (started) {
        shape->inputs = shape->indices.dimension = search->training->inputs;
        SUPN_TRANSFER(checkpoint, shape->depth);
        SUPN_TRY(transfer_indices(checkpoint, &shape->indices, error));
        SUPN_TRY(transfer_weights(checkpoint, candidate, error));
    }
    SUPN_TRANSFER(checkpoint, candidate->training);
    SUPN_TRANSFER(checkpoint, candidate->filler);
    SUPN_TRANSFER(checkpoint, candidate->exact);
    SUPN_TRANSFER(checkpoint, candidate->lineage);
    return SUPN_OK;
}

static supn_status transfer_pool(supn_search *search, supn_error *error) {
    supn_checkpoint *checkpoint = search->checkpoint;
    supn_pool *pool = &search->pool;
    size_t count = pool->count;
    SUPN_TRANSFER(checkpoint, count);
    if (checkpoint->loading) {
        SUPN_TRY(
            supn_checkpoint_check(checkpoint, count && count < checkpoint->bytes.length, error));
        pool->candidates = calloc(count, sizeof *pool->candidates);
        if (!pool->candidates)
            return SUPN_FAIL_MEMORY(error);
        pool->count = count;
    }
    for (size_t k = 0; k < count; k++)
        SUPN_TRY(supn_snapshot_candidate(search, &pool->candidates[k], error));
    return SUPN_OK;
}

supn_status supn_snapshot_search(supn_search *search, supn_error *error) {
    supn_checkpoint *checkpoint = search->checkpoint;
    supn_budget *budget = &search->budget;
    double seconds = supn_clock() - budget->began;
    SUPN_TRANSFER(checkpoint, seconds);
    if (checkpoint->loading)
        budget->began = supn_clock() - seconds;
    SUPN_TRANSFER(checkpoint, budget->counted);
    SUPN_TRANSFER(checkpoint, budget->progress);
    SUPN_TRANSFER(checkpoint, search->run);
    SUPN_TRY(supn_checkpoint_check(checkpoint, search->run.history.count <= SUPN_HISTORY_CAPACITY,
                                   error));
    supn_checkpoint_transfer(checkpoint, search->standings,
                             search->training->outputs * sizeof *search->standings);
    return transfer_pool(search, error);
}
