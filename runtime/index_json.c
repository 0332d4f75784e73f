#include "index_json.h"

supn_status supn_json_read_indices(const json_t *object, size_t dimension, supn_index_set *set,
                                   supn_error *error) {
    *set = (supn_index_set){.dimension = dimension};
    size_t count;
    SUPN_TRY(supn_json_read_length(object, "indices", &count, error));
    for (size_t m = 0; m < count; m++) {
        const json_t *row = json_array_get(json_object_get(object, "indices"), m);
        if (json_array_size(row) != dimension)
            return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                             "indices[%zu] has %zu degrees; expected %zu, one for each input", m,
                             json_array_size(row), dimension);
        supn_degree index[SUPN_MAX_INPUTS];
        for (size_t i = 0; i < dimension; i++) {
            if (!supn_json_is_count(json_array_get(row, i), SUPN_MAX_DEGREE))
                return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                                 "indices[%zu][%zu] is not a whole number from 0 to %d", m, i,
                                 SUPN_MAX_DEGREE);
            index[i] = (supn_degree)json_number_value(json_array_get(row, i));
        }
        SUPN_TRY(supn_index_set_add(set, index, error));
        if (set->count == m)
            return SUPN_FAIL(error, SUPN_ERROR_INPUT, "indices[%zu] repeats indices[%zu]", m,
                             supn_index_set_find(set, index));
    }
    return SUPN_OK;
}

json_t *supn_json_indices(const supn_index_set *set) {
    json_t *array = json_array();
    for (size_t m = 0; m < set->count; m++) {
        json_t *row = json_array();
        for (size_t i = 0; i < set->dimension; i++)
            row = supn_json_push(row, json_integer(supn_index_set_member(set, m)[i]));
        array = supn_json_push(array, row);
    }
    return array;
}
