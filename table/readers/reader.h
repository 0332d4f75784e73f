/* The reader of lines, whose parts are text.c for a row to a line and matrix/ for matrices. */
#ifndef SUPN_TABLE_READERS_READER_H
#define SUPN_TABLE_READERS_READER_H

#include "readers/dialect.h"
#include "readers/fields.h"

/* What has been seen of the ways in which the table's cells spell numbers. */
typedef struct supn_audit {
    bool grouped;                                /* some number has its thousands marked */
    bool surely_grouped;                         /* and one of those has no other reading */
    size_t grouped_line[SUPN_TABLE_MAX_COLUMNS]; /* of a column's first such number, or 0 */
    bool has_percent[SUPN_TABLE_MAX_COLUMNS];
} supn_audit;

/* A line such as "T = 300" among the rows, which may be the title of those below it. */
typedef struct supn_caption {
    char *text;
    size_t line, row; /* in the file, and the table's row that follows it */
    bool used;
} supn_caption;

typedef struct supn_reader {
    const supn_reading *reading;
    supn_table *table;
    supn_error *error;
    supn_dialect dialect;
    supn_preview preview;
    supn_fields fields;
    supn_layout layout;
    supn_audit audit;
    supn_caption *captions; /* [caption_count] */
    size_t caption_count;
} supn_reader;

/* Splits a line into preview.cells, and parts any fields of fixed width that touch. Gives the text
   that the cells point into. */
const char *supn_reader_split(supn_reader *reader, const char *line);
/* Warns that a line is left out. */
supn_status supn_reader_leave_out(supn_reader *reader, size_t line, const char *text);

/* What a user calls the cell at this position in a line: "3" in a text, and "C" in a sheet. */
supn_number supn_reader_column_label(const supn_reader *reader, size_t position);
/* Accounts for a cell that goes into the table's `column`, and may be no plain number. */
supn_status supn_audit_cell(supn_reader *reader, size_t line, size_t position, supn_cell cell,
                            size_t column, bool numeric);
/* Refuses a table whose marks for thousands could be decimal marks. */
supn_status supn_audit_finish(const supn_reader *reader);

/* Names the columns of a table that has the layout's number of them. */
supn_status supn_names_assign(supn_reader *reader);
/* Names a column after a cell. */
supn_status supn_names_set(supn_table *table, size_t column, supn_cell cell, supn_error *error);

/* Keeps the line if it may be a caption, and says whether it did. */
supn_status supn_captions_offer(supn_reader *reader, const supn_line *line, bool *kept);
/* Puts a column in front for each number that the captions change from block to block. Gives their
   count. */
supn_status supn_captions_apply(supn_reader *reader, size_t *added);

/* A doubt whether the table is a matrix, for a warning or to explain a refusal. */
typedef struct supn_doubt {
    size_t line;
    const char *text; /* NULL if there is none */
} supn_doubt;

/* If the preview shows a matrix, or the reading asks for one, this reads all the lines into the
   table. Otherwise it leaves the table without columns. */
supn_status supn_matrix_read(supn_reader *reader, supn_doubt *doubt);

#endif
