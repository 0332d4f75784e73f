/* The arrays that could be the axis of one dimension of some values. */
#ifndef SUPN_TABLE_ARRAYS_CANDIDATES_H
#define SUPN_TABLE_ARRAYS_CANDIDATES_H

#include "arrays/plan.h"

typedef struct supn_candidates {
    supn_array *first; /* NULL if there is none */
    supn_names names;  /* one of each set of levels */
    bool tied;         /* to this dimension, by more than its length */
} supn_candidates;

/* The vector that the file names as the axis of a dimension of the values' extent, or NULL: a
   dimension scale, a coordinate variable, or one with the dimension's label for its name. */
supn_array *supn_store_find_scale(const supn_store *store, const supn_array *values,
                                  size_t dimension);
/* Whether the array is the axis that its own dimension is named after. */
bool supn_array_is_scale(const supn_array *array);

/* The scale; or else the nearest unused vectors of the right length that rise or fall. */
supn_status supn_candidates_of_vectors(supn_plan *plan, const supn_array *values, size_t dimension,
                                       supn_candidates *found);
/* The same, but mesh grids count too. That takes a look at every array of the values' shape. */
supn_status supn_candidates_find(supn_plan *plan, const supn_array *values, size_t dimension,
                                 supn_candidates *found);

#endif
