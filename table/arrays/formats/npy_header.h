/* The header of NumPy's .npy: a Python dictionary of the elements' type, their order and the shape.
   It is parsed as text, and nothing in it is run. */
#ifndef SUPN_TABLE_ARRAYS_FORMATS_NPY_HEADER_H
#define SUPN_TABLE_ARRAYS_FORMATS_NPY_HEADER_H

#include "arrays/store.h"

/* Where an array's numbers stand. An element is a record, of which the array is one field. */
typedef struct supn_npy_field {
    size_t member;       /* of the archive */
    size_t start;        /* of the first record, in bytes from the member's start */
    size_t record;       /* bytes from each record to the next */
    size_t offset;       /* of the field in a record */
    size_t repeat, step; /* numbers in the field, and bytes from each to the next */
    bool big_endian;
} supn_npy_field;

/* An array's handle is its position here. */
typedef struct supn_npy_fields {
    supn_npy_field *at;
    size_t count;
} supn_npy_fields;

/* Adds the array, or each of its fields, to the store and to `fields`, leaving `member` and `start`
   to the caller. The name is "" if it has none. *size gets the bytes of all the elements: SIZE_MAX
   if that overflows, and 0 for pickled objects. */
supn_status supn_npy_describe(const char *header, const char *name, supn_store *store,
                              supn_npy_fields *fields, size_t *size, supn_error *error);

#endif
