/* The shapes of arrays, and what their values show: an axis, a mesh grid, or a smooth function. */
#ifndef SUPN_TABLE_ARRAYS_SHAPE_H
#define SUPN_TABLE_ARRAYS_SHAPE_H

#include "arrays/store.h"

/* An array's dimensions without those of length 1. So MATLAB's 1 x N is a vector, and a field at
   one time is a grid in space. */
typedef struct supn_extent {
    size_t rank, lengths[SUPN_ARRAY_MAX_RANK];
    size_t strides[SUPN_ARRAY_MAX_RANK];    /* among the array's values */
    const char *names[SUPN_ARRAY_MAX_RANK]; /* or NULL */
} supn_extent;

supn_extent supn_array_extent(const supn_array *array);
bool supn_extent_same_lengths(const supn_extent *a, const supn_extent *b);
bool supn_array_is_vector(const supn_array *array);

typedef struct supn_shape_text {
    char text[SUPN_ARRAY_MAX_RANK * 24];
} supn_shape_text;

/* "25 x 161"; "1" for a scalar. */
supn_shape_text supn_array_shape(const supn_array *array);

/* Whether it holds numbers, and no more than the limit. */
bool supn_array_is_readable(const supn_array *array);
supn_status supn_store_require_readable(const supn_store *store, const supn_array *array,
                                        supn_error *error);

/* Sets array->along to the one dimension of its extent along which the values change, if they rise
   or fall strictly along it, as those of an axis or a mesh grid do. Otherwise it is
   SUPN_NO_DIMENSION. An array that has such a run stays loaded. */
supn_status supn_array_find_run(supn_store *store, supn_array *array, supn_error *error);
/* Whether two arrays that have runs go through the same levels. */
bool supn_array_same_levels(const supn_array *a, const supn_array *b);

/* Whether a loaded matrix changes smoothly along a dimension of its extent, as a function on a grid
   does, and as unrelated variables side by side do not. */
bool supn_array_is_smooth(const supn_array *array, size_t dimension);
/* Flat values make a grid with axes of lengths[count], the slowest first. This fills order[count]
   with the order of the axes in which that grid is smoothest, and says whether it is far smoother
   than in the order given. */
bool supn_array_find_order(const supn_array *array, const size_t *lengths, size_t count,
                           size_t *order);

#endif
