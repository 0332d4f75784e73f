/* An index set as the model file holds it: an array of multi-indices under the key "indices". */
#ifndef SUPN_RUNTIME_INDEX_JSON_H
#define SUPN_RUNTIME_INDEX_JSON_H

#include "index_set.h"
#include "json.h"

/* The caller destroys the set either way. */
supn_status supn_json_read_indices(const json_t *object, size_t dimension, supn_index_set *set,
                                   supn_error *error);
/* Gives NULL when memory runs out. */
json_t *supn_json_indices(const supn_index_set *set);

#endif
