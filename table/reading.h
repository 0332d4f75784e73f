/* What the user asked of a reader: supn_table_options, checked and parsed. */
#ifndef SUPN_TABLE_READING_H
#define SUPN_TABLE_READING_H

#include "axis.h"
#include "listing.h"

enum { SUPN_MATRIX_DETECTED = -1 };

typedef struct supn_reading {
    const char *inputs, *outputs, *others; /* lists of names, or NULL */
    supn_axis *axes;                       /* [axis_count], slowest first */
    size_t axis_count;
    int matrix;                 /* the columns that are axes, 0 for no matrix, or detected */
    const char *sheet;          /* or NULL */
    size_t first_row, last_row; /* from 1, inclusive; 1 and SIZE_MAX unless given */
    char decimal;               /* '.' or ','; 0 to detect it */
    char separator;             /* ' ' for any run of blanks; 0 to detect it */
    const char *encoding;       /* a name for iconv, or NULL */
    /* NULL unless the user wants to know what the file holds. A reader that adds entries may leave
       the table empty. If it adds none, the table's columns are listed. */
    supn_table_listing *listing;
} supn_reading;

/* The reading borrows the options' text. The caller destroys it either way. */
supn_status supn_reading_create(const supn_table_options *options, supn_reading *reading,
                                supn_error *error);
void supn_reading_destroy(supn_reading *reading);

#endif
