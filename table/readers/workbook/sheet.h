/* The cells of one sheet, by the values that were saved with them. */
#ifndef SUPN_TABLE_READERS_WORKBOOK_SHEET_H
#define SUPN_TABLE_READERS_WORKBOOK_SHEET_H

#include "readers/lines.h"
#include "readers/workbook/xml.h"

enum {
    SUPN_SHEET_MAX_ROWS = 1 << 20, /* Excel's own limit, as SUPN_TABLE_MAX_COLUMNS is */
    SUPN_SHEET_MAX_CELLS = 1 << 25
};

/* The strings that the sheets share. */
typedef struct supn_strings {
    supn_text text;   /* one after another, each with its NUL */
    supn_text starts; /* a uint32_t for each */
} supn_strings;

/* Rows count from 1, and columns from 0. */
typedef struct supn_sheet_cell {
    uint32_t row;
    uint32_t text; /* where it begins in the sheet's text, or in the shared strings' */
    uint16_t column;
    bool shared, typed; /* as in supn_cell */
} supn_sheet_cell;

typedef struct supn_sheet_range {
    uint32_t top, bottom;
    uint16_t left, right;
} supn_sheet_range;

typedef struct supn_sheet {
    const supn_strings *strings;
    supn_text text;
    supn_sheet_cell *cells; /* [count]: those that are not empty, in the order of reading */
    size_t count, capacity;
    supn_text merges;         /* a supn_sheet_range for each */
    supn_sheet_cell unsaved;  /* the first with a formula and no value; its row is 0 if none is */
    supn_sheet_cell computed; /* likewise, the first with a formula and a value */
    bool nonzero;             /* the value of some formula is not 0 */
} supn_sheet;

/* The caller destroys each either way. `name` is the sheet's, for messages. */
supn_status supn_strings_read(supn_zip *zip, const char *part, supn_strings *strings,
                              supn_error *error);
void supn_strings_destroy(supn_strings *strings);
supn_status supn_sheet_read(supn_zip *zip, const char *part, const char *name,
                            const supn_strings *strings, supn_sheet *sheet, supn_error *error);
void supn_sheet_destroy(supn_sheet *sheet);

static inline const char *supn_sheet_text(const supn_sheet *sheet, const supn_sheet_cell *cell) {
    return (cell->shared ? sheet->strings->text.data : sheet->text.data) + cell->text;
}

/* Reads the sheet's rows as lines, into a table that knows the sheet's name. */
supn_status supn_sheet_read_table(supn_sheet *sheet, const supn_reading *reading, supn_table *table,
                                  supn_error *error);

#endif
