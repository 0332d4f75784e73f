/* Text and arrays of numbers to and from Jansson's values. */
#ifndef SUPN_BASE_JSON_H
#define SUPN_BASE_JSON_H

#include "text.h"

#include <jansson.h>

/* SUPN_ERROR_INPUT leaves the fault in `syntax` for the caller to report. */
supn_status supn_json_parse(const char *text, size_t length, json_t **root, json_error_t *syntax);
/* The length of the array under `key`, which must be there and hold something. */
supn_status supn_json_read_length(const json_t *object, const char *key, size_t *length,
                                  supn_error *error);
/* The name of an element in messages: "label[index]", where `label` names the array. */
typedef struct supn_json_name {
    char text[64];
} supn_json_name;
supn_json_name supn_json_label(const char *label, size_t index);
supn_status supn_json_read_vector(const json_t *array, const char *label, size_t count,
                                  double *values, supn_error *error);
supn_status supn_json_read_matrix(const json_t *array, const char *label, size_t rows,
                                  size_t columns, double *values, supn_error *error);
/* Whether the value is a whole number in 0..limit, written as 3 or as 3.0. */
bool supn_json_is_count(const json_t *value, size_t limit);

/* NaN unless the value is a number. */
double supn_json_or_nan(const json_t *value);

/* These give NULL when memory runs out. JSON has no NaN or infinity, so those become null. */
json_t *supn_json_number(double value);
/* JSON must be UTF-8, but a path or a command need not be. In such a text, each byte that is not
   ASCII becomes "?". */
json_t *supn_json_string(const char *text);
json_t *supn_json_vector(size_t count, const double *values);
json_t *supn_json_matrix(size_t rows, size_t columns, const double *values);
/* Takes over `value`; false if it is NULL or memory runs out. */
bool supn_json_set(json_t *object, const char *key, json_t *value);
/* Takes over `item`. On failure releases the array too and gives NULL, so calls can be chained. */
json_t *supn_json_push(json_t *array, json_t *item);

/* Appends what json_dumps would give with these flags, but never overlooks a failed allocation. */
void supn_json_append(const json_t *value, size_t flags, supn_text *text);
/* Indents, but keeps a container of scalars on one line; ends with a newline. Takes over `value`,
   which is NULL if memory ran out. The caller frees the text. */
supn_status supn_json_print(json_t *value, char **text, supn_error *error);

#endif
