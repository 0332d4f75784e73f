/* How a text table is laid out, as told by its first lines. */
#ifndef SUPN_TABLE_READERS_LAYOUT_H
#define SUPN_TABLE_READERS_LAYOUT_H

#include "readers/cell.h"
#include "readers/lines.h"

enum { SUPN_PREVIEW_LINES = 2000, SUPN_PREVIEW_BYTES = 4 * SUPN_TABLE_MAX_LINE };
#define SUPN_NO_LINE SIZE_MAX

/* The first lines that are not blank. Of a long run of comments only the end is kept. */
typedef struct supn_preview {
    const supn_table *table; /* to place messages */
    size_t count;
    supn_line lines[SUPN_PREVIEW_LINES]; /* each owns its text */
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

/* The separator and the decimal mark are found, unless they are given. */
supn_status supn_layout_detect(supn_preview *preview, char separator, char decimal,
                               supn_layout *layout, supn_error *error);

/* The counts of a row's cells of each kind. Text counts only where the layout expects a number. */
typedef struct supn_tally {
    size_t numbers, texts;
    size_t words; /* cells of text in any column */
    bool fits;    /* it has the right number of cells */
} supn_tally;

supn_tally supn_layout_tally(const supn_layout *layout, const supn_cells *cells);
/* Whether the cells read "T = 300", though they may be as many as a row has. */
bool supn_layout_is_assignment(const supn_layout *layout, const supn_cells *cells);

/* Looks above layout->first_row for a line that names the columns. */
supn_header supn_header_find(supn_preview *preview, const supn_layout *layout);
/* Leaves the names in preview->cells. */
void supn_header_split(supn_preview *preview, supn_header header);
/* Whether the cell is empty, or reads as units do. */
bool supn_header_is_unit(supn_cell cell);

#endif
