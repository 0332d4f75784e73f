/* A file of arrays, whatever its format. A reader describes each array, and supplies the values of
   those that are asked for. supn_store_tabulate then makes the table. */
#ifndef SUPN_TABLE_ARRAYS_STORE_H
#define SUPN_TABLE_ARRAYS_STORE_H

#include "reading.h"

#include <stdint.h>

/* A file may state any size, so each is checked before memory is spent on it. */
enum {
    SUPN_ARRAY_MAX_RANK = 16,
    SUPN_ARRAY_MAX_VALUES = 1 << 28,
    SUPN_STORE_MAX_ARRAYS = 16384,
    SUPN_STORE_MAX_DEPTH = 32,       /* of groups or structs within each other */
    SUPN_STORE_MAX_VALUES = 1 << 30, /* that are loaded at once, and that a table holds */
    SUPN_PACKING_MAX_FILLS = 8
};

#define SUPN_NO_DIMENSION SIZE_MAX
#define SUPN_LONE_NAME "value" /* of an array to which the file gives none */

/* How the stored numbers stand for values, by the conventions of NetCDF. */
typedef struct supn_packing {
    double scale, offset;
    double fills[SUPN_PACKING_MAX_FILLS]; /* stored numbers that mean "missing" */
    size_t fill_count;
    double unwritten;   /* what the library stores where nothing was written, or NaN */
    double least, most; /* of the valid numbers */
    double wrap;        /* added to negative numbers, where signed integers hold unsigned ones */
} supn_packing;

typedef struct supn_array {
    char *path;          /* "O2/Array/rho"; the parts of a complex array are "z.real", "z.imag" */
    char kind;           /* 'f', 'i' or 'u', as in NumPy; 0 if it holds no numbers */
    size_t bits;         /* of a stored number */
    const char *refusal; /* why it cannot be read, as in "'x' holds text"; or NULL */
    size_t rank, shape[SUPN_ARRAY_MAX_RANK]; /* in the order in which its user indexes it */
    size_t count;                            /* of values; SIZE_MAX if that overflows */
    bool by_columns;                         /* the first index runs fastest, as in Fortran */
    char *dimensions[SUPN_ARRAY_MAX_RANK];   /* the names that the file gives them, or NULL */
    char *units;
    char *bounds;   /* the name of the array that holds the edges of its cells, or NULL */
    bool attribute; /* of the array or group that its path leads through */
    bool secondary; /* never an output unless it is named: an attribute, a link, cell bounds */
    supn_packing packing;
    uint64_t handle, field; /* by which the reader finds it again */
    double *values;         /* [count], in the file's order, once they are loaded */
    bool examined;          /* whether `along` is known */
    size_t along;           /* see supn_array_find_run */
} supn_array;

typedef struct supn_store {
    const char *origin;
    supn_array **arrays; /* [count], in the file's order */
    size_t count;
    bool matlab; /* its users write an index as (1,1), not [0,0] */
    bool lone;   /* it is one array, to which the file gives no name */
    /* Fills stored[array->count]. */
    supn_status (*load)(void *reader, const supn_array *array, double *stored, supn_error *error);
    void *reader;
    size_t loaded; /* values in memory */
} supn_store;

/* Adds an array whose path is "GROUP/NAME", or NAME if the group is "". */
supn_status supn_store_add(supn_store *store, const char *group, const char *name,
                           supn_array **array, supn_error *error);
/* Adds a copy of an array's description, with `suffix` after its path, for one field of it. */
supn_status supn_store_add_field(supn_store *store, const supn_array *whole, const char *separator,
                                 const char *name, supn_array **array, supn_error *error);
/* Removes one of the arrays, such as one that its fields have replaced. */
void supn_store_remove(supn_store *store, supn_array *array);
void supn_store_destroy(supn_store *store);
/* Gives the array a further, last dimension. */
void supn_array_extend(supn_array *array, uint64_t length);
supn_status supn_array_name_dimension(supn_array *array, size_t dimension, const char *name,
                                      supn_error *error);

/* Take note of an attribute: units, packing, names of dimensions, or a vector that may be an axis.
   The array is NULL for an attribute of the group `owner`, and otherwise has that path. */
supn_status supn_store_note_text(supn_array *array, const char *name, const char *text,
                                 supn_error *error);
supn_status supn_store_note_numbers(supn_store *store, const char *owner, supn_array *array,
                                    const char *name, const double *values, size_t count,
                                    supn_error *error);

/* Makes array->values ready: unpacked, with NaN for those that are missing. */
supn_status supn_store_load(supn_store *store, supn_array *array, supn_error *error);
void supn_store_unload(supn_store *store, supn_array *array);

/* Fills the table, or the listing if the reading has one. */
supn_status supn_store_tabulate(supn_store *store, const supn_reading *reading, supn_table *table,
                                supn_error *error);

#endif
