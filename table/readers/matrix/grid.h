/* The lines of a table that may be a matrix, parsed into cells and kept whole. A line is a "row"
   here, whatever it holds. */
#ifndef SUPN_TABLE_READERS_MATRIX_GRID_H
#define SUPN_TABLE_READERS_MATRIX_GRID_H

#include "readers/reader.h"
#include "readers/title.h"

#define SUPN_NO_ROW SIZE_MAX

/* How a row spells its numbers. */
typedef enum supn_spelling {
    SUPN_SPELLING_PLAIN,
    SUPN_SPELLING_LEVELS, /* each in a label that can only be a level: "T=300" or "300 K" */
    SUPN_SPELLING_NAMES   /* each in what may as well be a column's name: "Cl_0.2" */
} supn_spelling;

typedef struct supn_cellgrid_row {
    size_t line;
    size_t at;              /* of its values in the grid's */
    char *text;             /* NULL if it holds plain numbers alone */
    uint16_t cells, filled; /* as in supn_cells; it has a value for each that is filled */
    uint16_t numbers;
    uint16_t run, end; /* the last numbers that stand together are cells run to end - 1 */
    uint8_t spelling;
    bool numeric;      /* it is mostly numbers, rather than words with a number among them */
    bool labelled;     /* it begins with text */
    bool labelled_key; /* that text holds a level, which is the first value */
    bool comment, after_gap;
    bool used; /* it has been read into the table, or explained */
} supn_cellgrid_row;

typedef struct supn_cellgrid {
    supn_reader *reader;
    supn_cellgrid_row *rows; /* [count] */
    size_t count, row_capacity;
    double *values; /* [value_count]; NaN where a cell is no number */
    size_t value_count, value_capacity;
    bool whole; /* it has every line, and not only the preview's */
} supn_cellgrid;

/* Takes the preview's lines. The caller destroys the grid either way. */
supn_status supn_cellgrid_begin(supn_reader *reader, supn_cellgrid *grid);
/* Takes the remaining lines. */
supn_status supn_cellgrid_complete(supn_cellgrid *grid);
void supn_cellgrid_destroy(supn_cellgrid *grid);

/* Whether the row may be one of a block that has no keys. */
static inline bool supn_cellgrid_is_values(const supn_cellgrid_row *row) {
    return row->numeric && !row->comment && !row->labelled;
}

double supn_cellgrid_value(const supn_cellgrid *grid, size_t row, size_t position);
/* The row's cells, which live until the next call; none if it has no text. */
const supn_cells *supn_cellgrid_cells(const supn_cellgrid *grid, size_t row);
/* The cell, if it holds text; otherwise an empty one. */
supn_cell supn_cellgrid_word(const supn_cellgrid *grid, size_t row, size_t position);
/* Adds the whole row to a title. */
void supn_cellgrid_add_to_title(const supn_cellgrid *grid, size_t row, supn_title *title);
/* The first row from `from` on that is numeric and no comment, or the count of rows. */
size_t supn_cellgrid_next_numeric(const supn_cellgrid *grid, size_t from);

/* Whether the values rise throughout, or fall throughout. */
bool supn_is_monotone(const double *values, size_t count);
/* Whether they are whole numbers, each one more than the last. */
bool supn_is_counting(const double *values, size_t count);
/* Whether the columns from `position` on are like samples of one surface: they rise and fall
   together, and each row is smooth. This looks at the first rows from `row` on. */
bool supn_cellgrid_is_surface(const supn_cellgrid *grid, size_t row, size_t position, size_t width);

#endif
