/* Arrays of numbers to and from Jansson's values, and a layout that people can read. */
#ifndef SUPN_RUNTIME_JSON_H
#define SUPN_RUNTIME_JSON_H

#include "index_set.h"
#include "text.h"

#include <jansson.h>

/* The length of the array under `key`, which must be there and hold something. */
supn_status supn_json_read_length(const json_t *object, const char *key, size_t *length,
                                  supn_error *error);
/* `label` names the array in messages; this makes "label[index]". */
typedef struct supn_json_name {
    char text[64];
} supn_json_name;
supn_json_name supn_json_label(const char *label, size_t index);
supn_status supn_json_read_vector(const json_t *array, const char *label, size_t count,
                                  double *values, supn_error *error);
supn_status supn_json_read_matrix(const json_t *array, const char *label, size_t rows,
                                  size_t columns, double *values, supn_error *error);
/* The key "indices". The caller destroys the set either way. */
supn_status supn_json_read_indices(const json_t *object, size_t dimension, supn_index_set *set,
                                   supn_error *error);
/* Whether the value is a whole number in 0..limit, written as 3 or as 3.0. */
bool supn_json_is_count(const json_t *value, size_t limit);

/* These give NULL when memory runs out. JSON has no NaN or infinity, so those become null. */
json_t *supn_json_number(double value);
json_t *supn_json_vector(size_t count, const double *values);
json_t *supn_json_matrix(size_t rows, size_t columns, const double *values);
json_t *supn_json_indices(const supn_index_set *set);
/* Takes over `value`; false if it is NULL or memory runs out. */
bool supn_json_set(json_t *object, const char *key, json_t *value);
/* Takes over `item`. On failure releases the array too and gives NULL, so calls can be chained. */
json_t *supn_json_push(json_t *array, json_t *item);

/* Indents, but keeps a container of scalars on one line; ends with a newline. */
void supn_json_print(const json_t *value, supn_text *text);

#endif
