#include "index_set.h"

#include <stdlib.h>
#include <string.h>

void supn_index_set_destroy(supn_index_set *set) {
    free(set->degrees);
    free(set->slots);
    *set = (supn_index_set){.dimension = set->dimension};
}

/* Gives the hash slot that holds the index, or the empty slot where it belongs. */
static uint32_t *probe(const supn_index_set *set, const supn_degree *index) {
    uint64_t hash = 0;
    for (size_t i = 0; i < set->dimension; i++)
        hash = (hash + index[i] + (hash >> 29)) * 0x9e3779b97f4a7c15u;
    for (size_t at = hash >> 32;; at++) {
        uint32_t *slot = &set->slots[at & (2 * set->capacity - 1)];
        if (!*slot || memcmp(supn_index_set_member(set, *slot - 1), index,
                             set->dimension * sizeof *index) == 0)
            return slot;
    }
}

size_t supn_index_set_find(const supn_index_set *set, const supn_degree *index) {
    const uint32_t slot = set->count ? *probe(set, index) : 0;
    return slot ? slot - 1 : SUPN_NOT_FOUND;
}

static bool grow(supn_index_set *set) {
    const size_t capacity = set->capacity ? 2 * set->capacity : 16;
    supn_degree *degrees = realloc(set->degrees, capacity * set->dimension * sizeof *degrees);
    if (!degrees)
        return false;
    set->degrees = degrees;
    uint32_t *slots = calloc(2 * capacity, sizeof *slots);
    if (!slots)
        return false;
    free(set->slots);
    set->slots = slots;
    set->capacity = capacity;
    for (uint32_t m = 0; m < set->count; m++)
        *probe(set, supn_index_set_member(set, m)) = m + 1;
    return true;
}

static supn_status too_many(supn_error *error) {
    return SUPN_FAIL(error, SUPN_ERROR_INPUT, "the index set has more than %d terms, the limit",
                     SUPN_MAX_TERMS);
}

supn_status supn_index_set_add(supn_index_set *set, const supn_degree *index, supn_error *error) {
    if (supn_index_set_find(set, index) != SUPN_NOT_FOUND)
        return SUPN_OK;
    if (set->count == SUPN_MAX_TERMS)
        return too_many(error);
    if (set->count == set->capacity && !grow(set))
        return SUPN_FAIL_MEMORY(error);
    memcpy(set->degrees + set->count * set->dimension, index, set->dimension * sizeof *index);
    *probe(set, index) = (uint32_t)++set->count;
    return SUPN_OK;
}

supn_status supn_index_set_copy(const supn_index_set *set, supn_index_set *copy,
                                supn_error *error) {
    *copy = (supn_index_set){.dimension = set->dimension};
    supn_status status = SUPN_OK;
    for (size_t m = 0; m < set->count && status == SUPN_OK; m++)
        status = supn_index_set_add(copy, supn_index_set_member(set, m), error);
    if (status != SUPN_OK)
        supn_index_set_destroy(copy);
    return status;
}

static bool admits(supn_index_rule rule, size_t dimension, unsigned degree,
                   const supn_degree *index) {
    size_t sum = 0, product = 1;
    for (size_t i = 0; i < dimension; i++) {
        sum += index[i];
        product *= rule == SUPN_INDEX_RULE_HYPERBOLIC ? index[i] + 1u : 1u;
    }
    return product <= degree + 1u && (rule != SUPN_INDEX_RULE_TOTAL || sum <= degree);
}

/* Steps to the next member like an odometer. Every rule gives a lower set, so a digit carries at
   its first refusal and the full tensor is never visited. */
static bool advance(supn_index_rule rule, size_t dimension, unsigned degree,
                    const supn_degree *caps, supn_degree *index) {
    for (size_t i = dimension; i-- > 0;) {
        index[i]++;
        if (index[i] <= degree && (!caps || index[i] <= caps[i]) &&
            admits(rule, dimension, degree, index))
            return true;
        index[i] = 0;
    }
    return false;
}

size_t supn_index_rule_count(supn_index_rule rule, size_t dimension, unsigned degree,
                             const supn_degree *caps) {
    if (dimension > SUPN_MAX_INPUTS || degree > SUPN_MAX_DEGREE)
        return SUPN_MAX_TERMS + 1;
    supn_degree index[SUPN_MAX_INPUTS] = {0};
    size_t count = 1;
    while (count <= SUPN_MAX_TERMS && advance(rule, dimension, degree, caps, index))
        count++;
    return count;
}

supn_status supn_index_set_create(supn_index_rule rule, size_t dimension, unsigned degree,
                                  const supn_degree *caps, supn_index_set *set, supn_error *error) {
    *set = (supn_index_set){.dimension = dimension};
    if (dimension < 1 || dimension > SUPN_MAX_INPUTS)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "a model has 1 to %d inputs, not %zu",
                         SUPN_MAX_INPUTS, dimension);
    if (degree > SUPN_MAX_DEGREE)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "degree %u is above the limit of %d", degree,
                         SUPN_MAX_DEGREE);
    if (supn_index_rule_count(rule, dimension, degree, caps) > SUPN_MAX_TERMS)
        return too_many(error);
    supn_degree index[SUPN_MAX_INPUTS] = {0};
    supn_status status;
    do
        status = supn_index_set_add(set, index, error);
    while (status == SUPN_OK && advance(rule, dimension, degree, caps, index));
    if (status != SUPN_OK)
        supn_index_set_destroy(set);
    return status;
}

supn_status supn_index_set_close(supn_index_set *set, supn_error *error) {
    supn_degree below[SUPN_MAX_INPUTS];
    for (size_t m = 0; m < set->count; m++) { /* visits what it appends, too */
        memcpy(below, supn_index_set_member(set, m), set->dimension * sizeof *below);
        for (size_t i = 0; i < set->dimension; i++) {
            if (below[i] == 0)
                continue;
            below[i]--;
            SUPN_TRY(supn_index_set_add(set, below, error));
            below[i]++;
        }
    }
    return SUPN_OK;
}

unsigned supn_index_set_max_degree(const supn_index_set *set, size_t input) {
    unsigned degree = 0;
    for (size_t m = 0; m < set->count; m++)
        if (supn_index_set_member(set, m)[input] > degree)
            degree = supn_index_set_member(set, m)[input];
    return degree;
}
