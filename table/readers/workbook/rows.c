/* A sheet's rows as lines of equal width, for the rules that read text. */
#include "readers/workbook/sheet.h"

#include <stdlib.h>
#include <string.h>

enum { UNUSED = UINT16_MAX };

/* A cell that also stands for those that are merged with it, down to this row. */
typedef struct spread {
    const supn_sheet_cell *cell;
    uint32_t bottom;
} spread;

typedef struct row_feed {
    const supn_sheet *sheet;
    const supn_table *table;
    const supn_sheet_cell *next, *end; /* the cells that are still to come */
    const supn_sheet_range *merge, *merges_end;
    size_t last_row, width;
    uint16_t positions[SUPN_TABLE_MAX_COLUMNS]; /* in a line, by the sheet's column; or UNUSED */
    uint16_t columns[SUPN_TABLE_MAX_COLUMNS];   /* the reverse */
    spread shown[SUPN_TABLE_MAX_COLUMNS];       /* by position */
    supn_text line;
} row_feed;

static const supn_sheet_cell *row_end(const supn_sheet_cell *cell, const supn_sheet_cell *end) {
    const uint32_t row = cell->row;
    while (cell < end && cell->row == row)
        cell++;
    return cell;
}

/* Leaves out the columns that hold nothing, or only titles, which stand alone in their rows. Gives
   the count of rows. */
static size_t choose_columns(row_feed *feed) {
    size_t rows = 0;
    memset(feed->positions, 0xff, sizeof feed->positions);
    for (const supn_sheet_cell *cell = feed->next, *end; cell < feed->end; cell = end, rows++) {
        end = row_end(cell, feed->end);
        for (const bool title = end == cell + 1 && !cell->typed; !title && cell < end; cell++)
            feed->positions[cell->column] = 0;
    }
    for (size_t c = 0; c < SUPN_TABLE_MAX_COLUMNS; c++)
        if (feed->positions[c] != UNUSED) {
            feed->columns[feed->width] = (uint16_t)c;
            feed->positions[c] = (uint16_t)feed->width++;
        }
    if (feed->width == 0 && rows) {
        feed->columns[0] = feed->end[-1].column;
        feed->width = 1;
    }
    return rows;
}

/* A merged number fills its range. Merged text fills only its first column, since a title that was
   repeated across the table would pass for a header. */
static void begin_merges(row_feed *feed, uint32_t row) {
    for (; feed->merge < feed->merges_end && feed->merge->top <= row; feed->merge++) {
        const size_t first = feed->positions[feed->merge->left];
        if (feed->merge->top < row || first == UNUSED || feed->shown[first].bottom != row ||
            feed->shown[first].cell->row != row ||
            feed->shown[first].cell->column != feed->merge->left)
            continue;
        const spread merged = {feed->shown[first].cell, feed->merge->bottom};
        feed->shown[first] = merged;
        for (size_t p = first + 1;
             merged.cell->typed && p < feed->width && feed->columns[p] <= feed->merge->right &&
             feed->shown[p].bottom < row;
             p++)
            feed->shown[p] = merged;
    }
}

static supn_status next_line(void *context, supn_line *line, supn_error *error) {
    row_feed *feed = context;
    *line = (supn_line){0};
    if (feed->next == feed->end)
        return SUPN_OK;
    const uint32_t row = feed->next->row;
    for (const supn_sheet_cell *end = row_end(feed->next, feed->end); feed->next < end;
         feed->next++) {
        const size_t position = feed->positions[feed->next->column];
        feed->shown[position == UNUSED ? 0 : position] = (spread){feed->next, row};
    }
    begin_merges(feed, row);
    feed->line.length = 0;
    for (size_t p = 0; p < feed->width; p++) {
        const supn_sheet_cell *cell = feed->shown[p].bottom >= row ? feed->shown[p].cell : NULL;
        supn_text_append(&feed->line, p ? "\t " : " ", (p > 0) + (cell && cell->typed));
        if (cell)
            supn_text_puts(&feed->line, supn_sheet_text(feed->sheet, cell));
    }
    if (feed->line.length > SUPN_TABLE_MAX_LINE)
        return SUPN_FAIL_AT(feed->table, row, error, "the row has more than %d bytes of text",
                            SUPN_TABLE_MAX_LINE);
    *line = (supn_line){.text = feed->line.data,
                        .length = feed->line.length,
                        .number = row,
                        .after_gap = feed->last_row && row > feed->last_row + 1};
    feed->last_row = row;
    return feed->line.failed ? SUPN_FAIL_MEMORY(error) : SUPN_OK;
}

static int compare_tops(const void *a, const void *b) {
    const supn_sheet_range *x = a, *y = b;
    return (x->top > y->top) - (x->top < y->top);
}

supn_status supn_sheet_read_table(supn_sheet *sheet, const supn_reading *reading, supn_table *table,
                                  supn_error *error) {
    size_t first = 0, end = sheet->count;
    while (first < end && sheet->cells[first].row < reading->first_row)
        first++;
    while (first < end && sheet->cells[end - 1].row > reading->last_row)
        end--;
    if (first == end)
        return SUPN_FAIL_AT(table, 0, error, "sheet '%s' is empty%s", table->sheet,
                            sheet->count ? " in the rows that were chosen" : "");
    row_feed *feed = calloc(1, sizeof *feed);
    if (!feed)
        return SUPN_FAIL_MEMORY(error);
    feed->sheet = sheet;
    feed->table = table;
    feed->next = sheet->cells + first;
    feed->end = sheet->cells + end;
    const size_t merges = sheet->merges.length / sizeof *feed->merge;
    if (merges) {
        qsort(sheet->merges.data, merges, sizeof *feed->merge, compare_tops);
        feed->merge = (const void *)sheet->merges.data;
        feed->merges_end = feed->merge + merges;
    }
    const size_t rows = choose_columns(feed);
    const supn_status status =
        rows * feed->width > SUPN_SHEET_MAX_CELLS
            ? SUPN_FAIL_AT(table, 0, error,
                           "sheet '%s' spans %zu rows and %zu columns; it may span %d cells",
                           table->sheet, rows, feed->width, SUPN_SHEET_MAX_CELLS)
            : supn_table_read_lines((supn_feed){next_line, feed, feed->columns}, reading, table,
                                    error);
    free(feed->line.data);
    free(feed);
    return status;
}
