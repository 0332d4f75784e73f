/* The lines that a table is read from. A text and a sheet both come as such lines, so that one set
   of rules finds the layout of either. */
#ifndef SUPN_TABLE_READERS_LINES_H
#define SUPN_TABLE_READERS_LINES_H

#include "readers/source.h"
#include "reading.h"

#include <stdint.h>

typedef struct supn_feed {
    /* As supn_source_next_line. The reader may change the text in place. */
    supn_status (*next)(void *context, supn_line *line, supn_error *error);
    void *context;
    /* NULL for a text. A sheet's cells are separated as SUPN_SHEET says, and cell i of each line
       stands in column sheet_columns[i] of the sheet, from 0. */
    const uint16_t *sheet_columns;
} supn_feed;

/* Fills a table that has been begun. */
supn_status supn_table_read_lines(supn_feed feed, const supn_reading *reading, supn_table *table,
                                  supn_error *error);

/* Refuses the input with a message that begins with the line's place. */
#define SUPN_FAIL_AT(table, line, error, ...)                                                      \
    (supn_error_format(error, __VA_ARGS__),                                                        \
     supn_error_prefix(error, "%s: ", supn_table_line_place(table, line).text), SUPN_ERROR_INPUT)

#endif
