/* Columns of fixed width, in which a wide number touches the one before it. */
#ifndef SUPN_TABLE_READERS_FIELDS_H
#define SUPN_TABLE_READERS_FIELDS_H

#include "readers/layout.h"

typedef struct supn_fields {
    size_t count; /* of the numbers in a row; 0 if lines are not to be parted */
    bool aligned; /* most rows are equally long, and their fields end at `ends` */
    /* Bit d is set if a number with d decimals has an exponent. With that many, "1.5-100" is one
       number too, as Fortran writes an exponent of three digits. */
    uint64_t exponents;
    size_t doubtful_line; /* of the file: it was parted, and nothing else bears that out; or 0 */
    size_t ends[SUPN_TABLE_MAX_COLUMNS + 1];
    size_t cuts[SUPN_TABLE_MAX_COLUMNS + 1]; /* work space */
    supn_text parted;                        /* the owner frees its data */
} supn_fields;

/* Finds the fields, and parts those lines of the preview in which they touch. */
supn_status supn_fields_find(supn_preview *preview, supn_fields *fields, supn_error *error);
/* Gives the line with blanks between its fields, which lives until the next call; or NULL if that
   would not make a row of it. `cells` is the line as it splits at blanks. */
const char *supn_fields_part(supn_fields *fields, const char *line, const supn_cells *cells);

#endif
