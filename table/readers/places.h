/* Where a table's cells stood, when a row's line does not say so: in a sheet, or in a matrix. */
#ifndef SUPN_TABLE_READERS_PLACES_H
#define SUPN_TABLE_READERS_PLACES_H

#include "table.h"

#include <stdint.h>

typedef struct supn_spot {
    uint32_t line;
    uint16_t column; /* of the sheet, from 0 */
} supn_spot;

/* "A" for 0, "AB" for 27. */
supn_number supn_sheet_column_name(size_t column);

/* The table's column `added` + i stands in column sheet_columns[i] of its sheet. */
supn_status supn_places_by_columns(supn_table *table, size_t added, const uint16_t *sheet_columns,
                                   supn_error *error);
/* Gives spots[rows][outputs], which the table owns, for the caller to fill. The outputs are the
   last columns. An input is placed at its row's first output. */
supn_status supn_places_by_spots(supn_table *table, size_t rows, size_t outputs, supn_spot **spots,
                                 supn_error *error);

#endif
