/* From a line to its cells, and from a cell to its number. */
#ifndef SUPN_TABLE_READERS_CELL_H
#define SUPN_TABLE_READERS_CELL_H

#include "table.h"

/* A cell points into its line, and leaves out the blanks and the quotes around it. */
typedef struct supn_cell {
    const char *text;
    size_t length;
    char quote; /* the quotation mark around it, or 0 */
    bool typed; /* a sheet stores it as a number, so its decimal mark is a point */
} supn_cell;

typedef struct supn_cells {
    size_t count;  /* stops at one more than a table may have */
    size_t filled; /* the count without the empty cells at the end */
    supn_cell at[SUPN_TABLE_MAX_COLUMNS + 1];
} supn_cells;

/* A separator is the character that stands between cells, or one of these codes. */
enum {
    SUPN_BLANKS = ' ', /* any run of spaces and tabs */
    SUPN_GAPS = '_',   /* such a run, unless it is a single space: between names that hold spaces */
    SUPN_SHEET = 's'   /* a tab, with no quoting; a space before a cell marks it as typed */
};

/* Splits a row into cells. It stops at a comment that follows a number. */
void supn_cells_split_row(const char *line, char separator, supn_cells *cells);
/* Splits a header into names, and keeps what is in brackets with its name: "Altitude (ft, input)",
   "T [K]". */
void supn_cells_split_names(const char *line, char separator, supn_cells *cells);
/* The text after the mark, if the line is a comment; otherwise NULL. */
const char *supn_comment_text(const char *line);
/* Whether the cell is one of `words`, "a|b|c", in any case. */
bool supn_cell_is_one_of(supn_cell cell, const char *words);

/* How much of a text to quote in a message, in whole characters. */
int supn_excerpt(const char *text, size_t length);

typedef enum supn_cell_kind {
    SUPN_CELL_NUMBER,
    SUPN_CELL_GROUPED, /* a number with its thousands marked: 1,234.5 */
    SUPN_CELL_PERCENT, /* 12.3%, which is 0.123 */
    SUPN_CELL_MISSING, /* empty, or a mark such as NaN or #N/A */
    SUPN_CELL_TEXT
} supn_cell_kind;

/* `decimal` is '.' or ','. The value is correctly rounded, or NaN for the last two kinds. */
supn_cell_kind supn_cell_parse(supn_cell cell, char decimal, double *value);
/* The kind of the cell under whichever decimal mark makes it a number. Every kind of number gives
   SUPN_CELL_NUMBER. */
supn_cell_kind supn_cell_classify(supn_cell cell);

/* Whether the cell is a number and then a word, as in "50 Hz". */
bool supn_cell_has_units(supn_cell cell);

static inline bool supn_cell_ends_in_percent(supn_cell cell) {
    return cell.length > 1 && cell.text[cell.length - 1] == '%';
}

static inline bool supn_is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* Everything beyond ASCII counts as a letter. */
static inline bool supn_is_letter(char c) {
    return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c & 0x80;
}

#endif
