/* Sets of multi-indices m, each of which names the polynomial T_m = T_m1(t1) ... T_mD(tD). */
#ifndef SUPN_RUNTIME_INDEX_SET_H
#define SUPN_RUNTIME_INDEX_SET_H

#include "status.h"

#include <stdbool.h>
#include <stdint.h>
#include <supn/model.h>

enum { SUPN_MAX_TERMS = 1000000 /* in one set */ };

typedef uint16_t supn_degree;

/* Members keep the order in which they were added, and are found by hash. */
typedef struct supn_index_set {
    size_t dimension, count, capacity;
    supn_degree *degrees; /* [count][dimension] */
    uint32_t *slots;      /* [2 * capacity]: a member's position + 1, or 0 */
} supn_index_set;

typedef enum supn_index_rule {
    SUPN_INDEX_RULE_TOTAL,      /* sum m_i <= M */
    SUPN_INDEX_RULE_HYPERBOLIC, /* prod (m_i + 1) <= M + 1 */
    SUPN_INDEX_RULE_TENSOR      /* max m_i <= M */
} supn_index_rule;

#define SUPN_NOT_FOUND SIZE_MAX

/* A set starts as {.dimension = D}. This frees what it holds. */
void supn_index_set_destroy(supn_index_set *set);
/* Adds index[dimension], which must not point into the set, unless it is a member already. */
supn_status supn_index_set_add(supn_index_set *set, const supn_degree *index, supn_error *error);
size_t supn_index_set_find(const supn_index_set *set, const supn_degree *index);
supn_status supn_index_set_copy(const supn_index_set *set, supn_index_set *copy, supn_error *error);

/* How many members the rule gives, or SUPN_MAX_TERMS + 1 for any more; allocates nothing.
   caps[dimension], if not NULL, limits the degree of each input. */
size_t supn_index_rule_count(supn_index_rule rule, size_t dimension, unsigned degree,
                             const supn_degree *caps);
/* Creates the set of those members, in lexicographic order, so that the constant comes first. */
supn_status supn_index_set_create(supn_index_rule rule, size_t dimension, unsigned degree,
                                  const supn_degree *caps, supn_index_set *set, supn_error *error);
/* Appends whatever the set lacks to be a lower set: one that holds all indices below a member. */
supn_status supn_index_set_close(supn_index_set *set, supn_error *error);
unsigned supn_index_set_max_degree(const supn_index_set *set, size_t input);

static inline const supn_degree *supn_index_set_member(const supn_index_set *set, size_t position) {
    return set->degrees + position * set->dimension;
}

#endif
