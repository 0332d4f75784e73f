#include "arrays/shape.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static supn_status add(supn_store *store, const char *head, const char *separator, const char *tail,
                       supn_array **array, supn_error *error) {
    if (store->count == SUPN_STORE_MAX_ARRAYS)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: a file may hold at most %d arrays",
                         store->origin, SUPN_STORE_MAX_ARRAYS);
    if (!store->arrays)
        store->arrays = calloc(SUPN_STORE_MAX_ARRAYS, sizeof(supn_array *));
    *array = store->arrays ? calloc(1, sizeof **array) : NULL;
    if (!*array)
        return SUPN_FAIL_MEMORY(error);
    store->arrays[store->count++] = *array;
    char *path;
    if (asprintf(&path, "%s%s%s", head, *head ? separator : "", tail) < 0)
        return SUPN_FAIL_MEMORY(error);
    **array = (supn_array){
        .path = path,
        .count = 1,
        .packing = {.scale = 1, .unwritten = NAN, .least = -INFINITY, .most = INFINITY}};
    return SUPN_OK;
}

supn_status supn_store_add(supn_store *store, const char *group, const char *name,
                           supn_array **array, supn_error *error) {
    return add(store, group, "/", name, array, error);
}

supn_status supn_store_add_field(supn_store *store, const supn_array *whole, const char *separator,
                                 const char *name, supn_array **array, supn_error *error) {
    SUPN_TRY(add(store, whole->path, separator, name, array, error));
    supn_array *field = *array;
    char *path = field->path;
    *field = *whole;
    field->path = path;
    field->bounds = NULL;
    memset(field->dimensions, 0, sizeof field->dimensions);
    field->units = whole->units ? strdup(whole->units) : NULL;
    for (size_t d = 0; d < whole->rank; d++)
        if (whole->dimensions[d])
            SUPN_TRY(supn_array_name_dimension(field, d, whole->dimensions[d], error));
    return whole->units && !field->units ? SUPN_FAIL_MEMORY(error) : SUPN_OK;
}

static void destroy_array(supn_array *array) {
    for (size_t d = 0; d < array->rank; d++)
        free(array->dimensions[d]);
    free(array->path);
    free(array->units);
    free(array->bounds);
    free(array->values);
    free(array);
}

void supn_store_remove(supn_store *store, supn_array *array) {
    size_t at = --store->count;
    while (store->arrays[at] != array)
        at--;
    memmove(store->arrays + at, store->arrays + at + 1, (store->count - at) * sizeof(supn_array *));
    destroy_array(array);
}

void supn_store_destroy(supn_store *store) {
    for (size_t i = 0; i < store->count; i++)
        destroy_array(store->arrays[i]);
    free(store->arrays);
}

void supn_array_extend(supn_array *array, uint64_t length) {
    if (array->rank == SUPN_ARRAY_MAX_RANK) {
        array->refusal = "has more dimensions than the limit of 16";
        return;
    }
    array->shape[array->rank++] = length;
    if (__builtin_mul_overflow(array->count, length, &array->count))
        array->count = SIZE_MAX;
    if (length == 0)
        array->refusal = "is empty";
}

supn_status supn_array_name_dimension(supn_array *array, size_t dimension, const char *name,
                                      supn_error *error) {
    free(array->dimensions[dimension]);
    array->dimensions[dimension] = strdup(name);
    return array->dimensions[dimension] ? SUPN_OK : SUPN_FAIL_MEMORY(error);
}

/* An attribute is often a double where the array holds floats. */
static double as_stored(const supn_array *array, double value) {
    if (array->kind == 'f' && array->bits == 32)
        return (float)value;
    return value < 0 ? value + array->packing.wrap : value;
}

static void unpack(supn_array *array) {
    supn_packing packing = array->packing;
    if (packing.fill_count < SUPN_PACKING_MAX_FILLS && !isnan(packing.unwritten))
        packing.fills[packing.fill_count++] = packing.unwritten;
    for (size_t f = 0; f < packing.fill_count; f++)
        packing.fills[f] = as_stored(array, packing.fills[f]);
    /* Files disagree on whether the valid range of packed numbers applies before or after they are
       unpacked, so it is not used for them. */
    const bool packed = packing.scale != 1 || packing.offset != 0;
    const bool ranged = !packed && packing.wrap == 0;
    const double least = ranged ? as_stored(array, packing.least) : -INFINITY;
    const double most = ranged ? as_stored(array, packing.most) : INFINITY;
    for (size_t k = 0; k < array->count; k++) {
        double value = array->values[k];
        value = value < 0 ? value + packing.wrap : value;
        bool missing = value < least || value > most;
        for (size_t f = 0; f < packing.fill_count; f++)
            missing |= value == packing.fills[f];
        array->values[k] = missing ? NAN : packed ? value * packing.scale + packing.offset : value;
    }
}

supn_status supn_store_load(supn_store *store, supn_array *array, supn_error *error) {
    if (array->values)
        return SUPN_OK;
    SUPN_TRY(supn_store_require_readable(store, array, error));
    if (store->loaded + array->count > SUPN_STORE_MAX_VALUES)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                         "%s: the arrays hold more than the limit of %d values in all; choose some "
                         "with --outputs",
                         store->origin, SUPN_STORE_MAX_VALUES);
    array->values = calloc(array->count, sizeof *array->values);
    if (!array->values)
        return SUPN_FAIL(error, SUPN_ERROR_MEMORY, "%s: out of memory for the %s values of '%s'",
                         store->origin, supn_array_shape(array).text, array->path);
    store->loaded += array->count;
    SUPN_TRY(store->load(store->reader, array, array->values, error));
    unpack(array);
    return SUPN_OK;
}

void supn_store_unload(supn_store *store, supn_array *array) {
    if (!array->values || array->attribute)
        return;
    store->loaded -= array->count;
    free(array->values);
    array->values = NULL;
}
