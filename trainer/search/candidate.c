#include "search/candidate.h"

#include <stdlib.h>
#include <string.h>

size_t supn_candidate_size(const supn_candidate *candidate) {
    return candidate->trainable->family->parameter_count(&candidate->shape);
}

supn_status supn_candidate_create(const supn_trainable *trainable, const supn_shape *shape,
                                  size_t first, supn_candidate *candidate, supn_error *error) {
    *candidate = (supn_candidate){.trainable = trainable, .shape = *shape, .first = first};
    SUPN_TRY(supn_index_set_copy(&shape->indices, &candidate->shape.indices, error));
    const size_t size = supn_candidate_size(candidate);
    candidate->parameters = calloc(2 * size, sizeof *candidate->parameters);
    candidate->scores = calloc(shape->outputs, sizeof *candidate->scores);
    if (!candidate->parameters || !candidate->scores)
        return SUPN_FAIL_MEMORY(error);
    candidate->ridge = candidate->parameters + size;
    return SUPN_OK;
}

supn_status supn_candidate_copy(const supn_candidate *candidate, supn_candidate *copy,
                                supn_error *error) {
    SUPN_TRY(supn_candidate_create(candidate->trainable, &candidate->shape, candidate->first, copy,
                                   error));
    memcpy(copy->parameters, candidate->parameters, 2 * supn_candidate_size(copy) * sizeof(double));
    memcpy(copy->scores, candidate->scores, copy->shape.outputs * sizeof *copy->scores);
    copy->training = candidate->training;
    copy->filler = candidate->filler;
    copy->exact = candidate->exact;
    copy->lineage = candidate->lineage;
    return SUPN_OK;
}

void supn_candidate_destroy(supn_candidate *candidate) {
    supn_index_set_destroy(&candidate->shape.indices);
    free(candidate->parameters);
    free(candidate->scores);
    *candidate = (supn_candidate){0};
}

double supn_candidate_cost(const supn_candidate *candidate) {
    const double tanh_cost = 25, term_cost = 2;
    return (double)supn_candidate_size(candidate) + tanh_cost * candidate->shape.width +
           term_cost * (candidate->shape.indices.count + candidate->filler) +
           candidate->filler * candidate->shape.outputs;
}

supn_samples supn_candidate_view(const supn_candidate *candidate, const supn_samples *samples) {
    supn_samples view = *samples;
    view.v += candidate->first * samples->rows;
    view.outputs = candidate->shape.outputs;
    return view;
}

supn_status supn_pool_add(supn_pool *pool, const supn_candidate *candidate, supn_error *error) {
    supn_candidate *grown = realloc(pool->candidates, (pool->count + 1) * sizeof *grown);
    if (!grown)
        return SUPN_FAIL_MEMORY(error);
    pool->candidates = grown;
    return supn_candidate_copy(candidate, &grown[pool->count++], error);
}

void supn_pool_destroy(supn_pool *pool) {
    for (size_t k = 0; k < pool->count; k++)
        supn_candidate_destroy(&pool->candidates[k]);
    free(pool->candidates);
    *pool = (supn_pool){0};
}
