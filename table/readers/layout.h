/* How a text table is laid out, as told by its first lines. */
#ifndef SUPN_TABLE_READERS_LAYOUT_H
#define SUPN_TABLE_READERS_LAYOUT_H

#include "readers/cell.h"
#include "readers/source.h"

#include <stdint.h>

enum { SUPN_PREVIEW_LINES = 2000, SUPN_PREVIEW_BYTES = 4 * SUPN_TABLE_MAX_LINE };
#define SUPN_NO_LINE SIZE_MAX

/* The first lines that are not blank. Of a long run of comments only the end is kept. */
typedef struct supn_preview {
    const char *origin;
    size_t count;
    supn_line lines[SUPN_PREVIEW_LINES]; /* each owns its text */
    supn_text variables;                 /* what Tecplot's VARIABLES record lists */
    size_t variables_line;               /* in the file; 0 if there is no such record */
    supn_cells cells;                    /* work space */
} supn_preview;

/* Where the header is. Its line numbers are positions in the preview. */
typedef struct supn_header {
    size_t line;  /* or SUPN_NO_LINE */
    size_t rival; /* another line that could have been the header, or SUPN_NO_LINE */
    char separator;
    int shift; /* name i belongs to column i + shift */
} supn_header;

typedef struct supn_layout {
    char separator, decimal;
    size_t width;     /* the cells of a typical row, empty ones at its end included */
    size_t columns;   /* those of them that are filled or named */
    size_t first_row; /* in the preview */
    supn_header header;
    /* The line of the file with a number that either decimal mark would fit; or 0. */
    size_t doubtful_line;
    /* Whether most of the column's cells in the preview are numbers. */
    bool numeric[SUPN_TABLE_MAX_COLUMNS + 1];
} supn_layout;

supn_status supn_layout_detect(supn_preview *preview, supn_layout *layout, supn_error *error);

/* The counts of a row's cells of each kind. Text counts only where the layout expects a number. */
typedef struct supn_tally {
    size_t numbers, texts;
    bool fits; /* it has the right number of cells */
} supn_tally;

supn_tally supn_layout_tally(const supn_layout *layout, const supn_cells *cells);

/* Looks above layout->first_row for a line that names the columns. */
supn_header supn_header_find(supn_preview *preview, const supn_layout *layout);
/* Leaves the names in preview->cells. */
void supn_header_split(supn_preview *preview, supn_header header);
/* Names the columns of a table that has the layout's number of them. */
supn_status supn_names_assign(supn_preview *preview, const supn_layout *layout, supn_table *table,
                              supn_error *error);

/* Whether the line is one of Tecplot's records, or continues one, rather than a row. */
bool supn_tecplot_is_record(const char *line, bool after_record);
/* Refuses a record that announces anything but a point table. */
supn_status supn_tecplot_check(const supn_line *record, const char *origin, supn_error *error);
/* The list in a VARIABLES record, or NULL for another line. */
const char *supn_tecplot_variables(const char *line);
/* Splits that list into names, which may be quoted, and are separated by commas or blanks. */
void supn_tecplot_split(const char *variables, supn_cells *cells);

#endif
