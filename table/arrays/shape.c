#include "arrays/shape.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    SAMPLED_VALUES = 20000, /* are enough to tell smooth from rough */
    MOST_PERMUTED_AXES = 5, /* which have 120 orders */
    LEAST_SMOOTH_LEVELS = 5 /* fewer columns may well rise evenly by chance */
};

supn_extent supn_array_extent(const supn_array *array) {
    supn_extent extent = {0};
    for (size_t d = 0; d < array->rank; d++) {
        if (array->shape[d] == 1)
            continue;
        size_t stride = 1;
        for (size_t e = 0; e < array->rank; e++)
            stride *= (array->by_columns ? e < d : e > d) ? array->shape[e] : 1;
        extent.lengths[extent.rank] = array->shape[d];
        extent.strides[extent.rank] = stride;
        extent.names[extent.rank++] = array->dimensions[d];
    }
    return extent;
}

bool supn_extent_same_lengths(const supn_extent *a, const supn_extent *b) {
    return a->rank == b->rank && memcmp(a->lengths, b->lengths, a->rank * sizeof(size_t)) == 0;
}

bool supn_array_is_vector(const supn_array *array) {
    for (size_t d = 0; d < array->rank; d++)
        if (array->shape[d] == array->count)
            return array->count > 1;
    return false;
}

supn_shape_text supn_array_shape(const supn_array *array) {
    supn_shape_text shape = {"1"};
    for (size_t d = 0, used = 0; d < array->rank; d++)
        used += (size_t)snprintf(shape.text + used, sizeof shape.text - used, "%s%zu",
                                 d ? " x " : "", array->shape[d]);
    return shape;
}

bool supn_array_is_readable(const supn_array *array) {
    return !array->refusal && array->count <= SUPN_ARRAY_MAX_VALUES;
}

supn_status supn_store_require_readable(const supn_store *store, const supn_array *array,
                                        supn_error *error) {
    if (array->count > SUPN_ARRAY_MAX_VALUES)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: '%s' has %s values, past the limit of %d",
                         store->origin, array->path, supn_array_shape(array).text,
                         SUPN_ARRAY_MAX_VALUES);
    if (array->refusal)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT, "%s: '%s' %s", store->origin, array->path,
                         array->refusal);
    return SUPN_OK;
}

static bool runs_along(const supn_array *array, size_t length, size_t stride) {
    const double *values = array->values;
    const double sign = values[stride] > values[0] ? 1 : -1;
    for (size_t k = 1; k < length; k++)
        if (!(sign * (values[k * stride] - values[(k - 1) * stride]) > 0))
            return false;
    for (size_t k = 0; length < array->count && k < array->count; k++)
        if (values[k] != values[k / stride % length * stride])
            return false;
    return true;
}

supn_status supn_array_find_run(supn_store *store, supn_array *array, supn_error *error) {
    if (array->examined)
        return SUPN_OK;
    const bool was_loaded = array->values;
    SUPN_TRY(supn_store_load(store, array, error));
    const supn_extent extent = supn_array_extent(array);
    array->examined = true;
    array->along = SUPN_NO_DIMENSION;
    for (size_t d = 0; d < extent.rank; d++)
        if (runs_along(array, extent.lengths[d], extent.strides[d]))
            array->along = d;
    if (array->along == SUPN_NO_DIMENSION && !was_loaded)
        supn_store_unload(store, array);
    return SUPN_OK;
}

bool supn_array_same_levels(const supn_array *a, const supn_array *b) {
    const supn_extent first = supn_array_extent(a), second = supn_array_extent(b);
    const size_t length = first.lengths[a->along];
    bool same = length == second.lengths[b->along];
    for (size_t k = 0; same && k < length; k++)
        same = a->values[k * first.strides[a->along]] == b->values[k * second.strides[b->along]];
    return same;
}

/* The mean sizes of the first and second differences along one dimension. */
typedef struct differences {
    double first, second;
} differences;

static differences measure(const supn_array *array, size_t length, size_t stride) {
    differences sum = {0};
    size_t terms = 0;
    const size_t samples = array->count < SAMPLED_VALUES ? array->count : SAMPLED_VALUES;
    for (size_t i = 0; i < samples; i++) {
        /* A large prime steps through the values without falling in with any dimension. */
        const size_t k = i * 2654435761u % array->count;
        if (k / stride % length + 2 >= length)
            continue;
        const double *v = array->values + k;
        const double step = v[stride] - v[0], next = v[2 * stride] - v[stride];
        if (!isfinite(next - step))
            continue;
        sum.first += (fabs(step) + fabs(next)) / 2;
        sum.second += fabs(next - step);
        terms++;
    }
    return terms ? (differences){sum.first / (double)terms, sum.second / (double)terms} : sum;
}

/* Of independent values, the second differences are √3 times the first. */
bool supn_array_is_smooth(const supn_array *array, size_t dimension) {
    const supn_extent extent = supn_array_extent(array);
    const differences mean = measure(array, extent.lengths[dimension], extent.strides[dimension]);
    return extent.lengths[dimension] >= LEAST_SMOOTH_LEVELS && mean.second < mean.first / 2;
}

static double roughness(const supn_array *array, const size_t *lengths, const size_t *order,
                        size_t count) {
    double sum = 0;
    for (size_t d = count, stride = 1; d-- > 0; stride *= lengths[order[d]])
        sum += measure(array, lengths[order[d]], stride).second;
    return sum;
}

/* Fills order[count] with the permutation of this number. Number 0 changes nothing. */
static void permute(size_t number, size_t count, size_t *order) {
    for (size_t d = 0; d < count; d++) {
        const size_t other = d - number % (d + 1);
        number /= d + 1;
        order[d] = other == d ? d : order[other];
        order[other] = d;
    }
}

bool supn_array_find_order(const supn_array *array, const size_t *lengths, size_t count,
                           size_t *order) {
    size_t orders = 1, best = 0;
    for (size_t d = 2; d <= count && count <= MOST_PERMUTED_AXES; d++)
        orders *= d;
    permute(0, count, order);
    const double given = roughness(array, lengths, order, count);
    double least = given;
    for (size_t number = 1; number < orders; number++) {
        permute(number, count, order);
        const double found = roughness(array, lengths, order, count);
        best = found < least ? number : best;
        least = fmin(least, found);
    }
    permute(best, count, order);
    return least < given / 2;
}
