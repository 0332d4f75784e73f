/* Matrices, which become one row for each value. Three forms are told apart by where the axes are:

   headed   in the first row and the first columns of each block
   listed   on lines of their own above the blocks
   bare     in the reading alone */
#ifndef SUPN_TABLE_READERS_MATRIX_MATRIX_H
#define SUPN_TABLE_READERS_MATRIX_MATRIX_H

#include "readers/matrix/grid.h"
#include "readers/places.h"

enum {
    SUPN_MATRIX_MAX_KEYS = SUPN_MAX_INPUTS - SUPN_TITLE_NUMBERS - 1,
    SUPN_MATRIX_MAX_OUTPUTS = 256
};

/* A rectangle of values: the numeric rows among the grid's rows from `first` to `end` - 1. */
typedef struct supn_block {
    size_t first, end, height;
    size_t position, width; /* of its values in a row */
    size_t cells;           /* that a row has before anything that is left out */
    const double *levels;   /* [width], of the axis that runs along its rows */
    supn_title title;
    size_t output;                      /* which of the table's it holds */
    double further[SUPN_TITLE_NUMBERS]; /* the inputs that are constant in it */
} supn_block;

/* Names point into the grid or the reading; an empty one is unknown. */
typedef struct supn_matrix {
    supn_cellgrid *grid;
    supn_block *blocks; /* [block_count]; the matrix owns them */
    size_t block_count;
    /* The axes that run down the rows are cells of each row, its keys; or else `row_levels`. */
    size_t key_count, keys[SUPN_MATRIX_MAX_KEYS];
    const double *row_levels;
    supn_cell key_names[SUPN_MATRIX_MAX_KEYS], column_name, value_name;
    /* An axis with a level for each block, if the titles are not to give one. */
    const double *block_levels;
    supn_cell block_name;
    supn_title labels[2]; /* hold the names of axes that were read from their labels */
} supn_matrix;

supn_status supn_matrix_add_block(supn_matrix *matrix, supn_block block);
/* Gives each block as its title the lines just above it, as many as stand above the second block.
   tops[b] is the first of the rows that belong to block b. */
void supn_matrix_read_titles(supn_matrix *matrix, const size_t *tops);

typedef struct supn_sorting {
    size_t further, outputs;
    supn_cell names[SUPN_TITLE_NUMBERS];     /* of the further inputs */
    size_t leaders[SUPN_MATRIX_MAX_OUTPUTS]; /* the first block of each output */
    size_t repeated_line; /* of a block that nothing tells from an earlier one, or 0 */
} supn_sorting;

/* Sets each block's output and further inputs. */
supn_status supn_matrix_sort_blocks(supn_matrix *matrix, supn_sorting *sorting);

/* Fills the table. */
supn_status supn_matrix_unfold(supn_matrix *matrix);
/* Warns of the rows that went into nothing, unless they are words above `first` or state a size. */
supn_status supn_matrix_account(const supn_cellgrid *grid, size_t first, const size_t *sizes,
                                size_t size_count);
/* Gives the table its columns and rows. Where a row's line will not place its outputs, this gives
   spots[rows][outputs] to fill; otherwise NULL. */
supn_status supn_matrix_begin_table(supn_reader *reader, size_t inputs, size_t outputs, size_t rows,
                                    supn_spot **spots);
supn_spot supn_matrix_spot(const supn_cellgrid *grid, size_t row, size_t position);
/* Names a column. If the name is empty, the column is the k-th of `count` of its kind: "value", or
   "value2" among several. */
supn_status supn_matrix_name(supn_reader *reader, size_t column, supn_cell name, const char *kind,
                             size_t k, size_t count);
/* Stores a cell of the grid in the table's column and row, and accounts for its spelling. `cells`
   are those of its row. */
supn_status supn_matrix_store(const supn_cellgrid *grid, size_t row, const supn_cells *cells,
                              size_t position, size_t column, size_t table_row);

/* The row that holds the levels of a headed block's columns. */
typedef struct supn_heading {
    size_t row, body; /* `body` is the first row of values */
    size_t at, width; /* of the levels in the row */
    size_t position;  /* of the values in the rows below */
    size_t period;    /* the levels repeat after this many, for blocks side by side */
    bool numeric_corner;
} supn_heading;

static inline const double *supn_heading_levels(const supn_cellgrid *grid,
                                                const supn_heading *heading) {
    return grid->values + grid->rows[heading->row].at + heading->at;
}

/* Whether the row can head the next numeric row. `keys` is their number, or 0 to find it. */
bool supn_heading_find(const supn_cellgrid *grid, size_t row, size_t keys, supn_heading *heading);
/* Whether most levels lie far from where the columns below them lead. */
bool supn_heading_jumps(const supn_cellgrid *grid, const supn_heading *heading);
/* Whether the levels are evenly spaced, or evenly in their logarithm, or have three digits above
   values that have more. */
bool supn_heading_looks_chosen(const supn_cellgrid *grid, const supn_heading *heading);
/* Whether a heading of numbers alone stands out from the rows below it. */
bool supn_heading_stands_out(const supn_cellgrid *grid, const supn_heading *heading);
/* Finds the keys of the heading's rows, and gives their count. */
size_t supn_heading_keys(const supn_cellgrid *grid, const supn_heading *heading,
                         size_t keys[SUPN_MATRIX_MAX_KEYS]);
/* Whether the grid is a headed matrix. If not, it may raise a doubt. */
bool supn_heading_detect(const supn_cellgrid *grid, supn_heading *heading, supn_doubt *doubt);
/* The end of the block that begins at the heading's body. If another heading follows, it is put in
   `next`; otherwise next->row is SUPN_NO_ROW. */
size_t supn_headed_block_end(const supn_cellgrid *grid, const supn_heading *heading,
                             supn_heading *next);
supn_status supn_headed_read(supn_cellgrid *grid, supn_heading heading);

/* Reads a listed matrix, if the grid is one. If not, it may raise a doubt. */
supn_status supn_listed_read(supn_cellgrid *grid, supn_doubt *doubt);
/* The end of the rows of numbers that begin at `first` and run to a blank line or a title. */
size_t supn_listed_block_end(const supn_cellgrid *grid, size_t first, size_t *height);
/* Adds the blocks from row `first` on, each of this size, and reads their titles. */
supn_status supn_listed_add_blocks(supn_matrix *matrix, size_t first, size_t height, size_t width,
                                   const double *levels);

/* Reads the values from row `first` on, along the reading's axes. */
supn_status supn_bare_read(supn_cellgrid *grid, size_t first);

#endif
