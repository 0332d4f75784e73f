/* A table of lines: the first are kept to find the layout, and the rest stream through it. */
#include "readers/places.h"
#include "readers/reader.h"
#include "readers/readers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { KEPT_COMMENTS = 64 };

static void empty_preview(supn_preview *preview) {
    while (preview->count)
        free(preview->lines[--preview->count].text);
}

static supn_status take_preview(supn_reader *reader) {
    supn_preview *preview = &reader->preview;
    for (size_t bytes = 0, comments = 0;
         preview->count < SUPN_PREVIEW_LINES && bytes < SUPN_PREVIEW_BYTES;) {
        supn_line line;
        SUPN_TRY(supn_dialect_next(&reader->dialect, &line));
        if (!line.text)
            break;
        if (reader->dialect.restarted) {
            empty_preview(preview);
            bytes = comments = 0;
            reader->dialect.restarted = false;
        }
        comments = supn_comment_text(line.text) ? comments + 1 : 0;
        if (comments > KEPT_COMMENTS) {
            supn_line *oldest = &preview->lines[preview->count-- - KEPT_COMMENTS];
            bytes -= oldest->length;
            free(oldest->text);
            memmove(oldest, oldest + 1, (KEPT_COMMENTS - 1) * sizeof *oldest);
        }
        line.text = strdup(line.text);
        if (!line.text)
            return SUPN_FAIL_MEMORY(reader->error);
        preview->lines[preview->count++] = line;
        bytes += line.length;
    }
    return SUPN_OK;
}

const char *supn_reader_split(supn_reader *reader, const char *line) {
    supn_cells *cells = &reader->preview.cells;
    supn_cells_split_row(line, reader->layout.separator, cells);
    const char *parted = reader->layout.separator == SUPN_BLANKS
                             ? supn_fields_part(&reader->fields, line, cells)
                             : NULL;
    if (parted)
        supn_cells_split_row(parted, SUPN_BLANKS, cells);
    return parted ? parted : line;
}

supn_status supn_reader_leave_out(supn_reader *reader, size_t line, const char *text) {
    size_t length = strlen(text += strspn(text, " \t"));
    while (length && text[length - 1] == '\t')
        length--;
    return supn_table_warn(reader->table, line, reader->error,
                           "left out, as it is not a row: '%.*s'", supn_excerpt(text, length),
                           text);
}

/* Skips a line among the rows that is not a row: a remark, or the header again, as in files that
   were joined. */
static supn_status skip_line(supn_reader *reader, const supn_line *line) {
    const supn_table *table = reader->table;
    supn_cells *cells = &reader->preview.cells;
    if (reader->layout.header.line != SUPN_NO_LINE) {
        const supn_line *header = &reader->preview.lines[reader->layout.header.line];
        if (strcmp(line->text, header->text) == 0)
            return SUPN_OK;
        supn_cells_split_names(line->text, reader->layout.header.separator, cells);
        for (size_t i = 0; cells->filled == table->column_count && i < cells->filled; i++)
            for (size_t c = 0; c < table->column_count; c++) {
                const char *name = table->columns[c].name;
                if (c != i && name && strlen(name) == cells->at[i].length &&
                    memcmp(name, cells->at[i].text, cells->at[i].length) == 0)
                    return SUPN_FAIL_AT(table, line->number, reader->error,
                                        "a second header, in another order than on line %zu",
                                        header->number);
            }
    }
    bool caption;
    SUPN_TRY(supn_captions_offer(reader, line, &caption));
    return caption ? SUPN_OK : supn_reader_leave_out(reader, line->number, line->text);
}

/* Examines a line that is anything but the expected count of plain numbers, and says whether it is
   a row. */
static supn_status inspect_line(supn_reader *reader, const supn_line *line, bool *is_row) {
    const supn_layout *layout = &reader->layout;
    const supn_cells *cells = &reader->preview.cells;
    const supn_tally tally = supn_layout_tally(layout, cells);
    const supn_cell first = cells->at[0];
    const bool summary = supn_cell_is_one_of(first, "total|total:|totals|sum|mean|average");
    const bool prose = tally.texts && (supn_is_letter(*first.text) || tally.words > tally.numbers);
    const bool remark = tally.numbers == 0 ? tally.texts || !tally.fits : !tally.fits && prose;
    *is_row = !summary && !remark && !supn_layout_is_assignment(layout, cells);
    if (!*is_row)
        return skip_line(reader, line);
    if (!tally.fits)
        return SUPN_FAIL_AT(
            reader->table, line->number, reader->error, "%zu %s where the table has %zu columns%s",
            cells->count, cells->count == 1 ? "cell" : "cells", layout->columns,
            cells->count < layout->columns ? "; write NaN for a missing value" : "");
    for (size_t c = 0; c < layout->columns; c++)
        SUPN_TRY(supn_audit_cell(reader, line->number, c, cells->at[c], c, layout->numeric[c]));
    return SUPN_OK;
}

static supn_status add_line(supn_reader *reader, const supn_line *line) {
    const supn_layout *layout = &reader->layout;
    supn_cells *cells = &reader->preview.cells;
    supn_table *table = reader->table;
    if (supn_comment_text(line->text))
        return supn_captions_offer(reader, line, &(bool){false});
    supn_reader_split(reader, line->text);
    SUPN_TRY(supn_table_reserve(table, table->row_count + 1, reader->error));
    const bool fits = cells->count >= layout->columns && cells->filled <= layout->columns;
    bool is_row = fits;
    for (size_t c = 0; fits && c < layout->columns; c++)
        is_row &= supn_cell_parse(cells->at[c], layout->decimal,
                                  &table->columns[c].values[table->row_count]) == SUPN_CELL_NUMBER;
    if (!is_row)
        SUPN_TRY(inspect_line(reader, line, &is_row));
    if (is_row)
        table->lines[table->row_count++] = line->number;
    return SUPN_OK;
}

/* Whether the cells give the table's size: the rows, or a grid with that many points. */
static bool state_size(const supn_cells *cells, size_t rows) {
    double product = 1;
    for (size_t i = 0; i < cells->filled; i++) {
        double value;
        supn_cell_parse(cells->at[i], '.', &value);
        if (value == (double)rows)
            return true;
        product *= value;
    }
    return product == (double)rows;
}

/* Warns of any numbers above the rows, which are left out, unless they only state the table's
   size. */
static supn_status account_for_preamble(supn_reader *reader) {
    const supn_layout *layout = &reader->layout;
    supn_preview *preview = &reader->preview;
    size_t first = 0;
    for (size_t i = 0; i < layout->first_row; i++) {
        const supn_line *line = &preview->lines[i];
        bool used = false;
        for (size_t k = 0; k < reader->caption_count && reader->captions[k].row == 0; k++)
            used |= reader->captions[k].line == line->number && reader->captions[k].used;
        if (used || i == layout->header.line || supn_comment_text(line->text))
            continue;
        supn_cells_split_row(line->text, layout->separator, &preview->cells);
        if (!supn_layout_tally(layout, &preview->cells).numbers ||
            state_size(&preview->cells, reader->table->row_count))
            continue;
        if (!line->text[strspn(line->text, "0123456789 \t")] && preview->cells.filled == 1)
            return supn_table_warn(
                reader->table, line->number, reader->error,
                "if %.*s counts the rows, it is wrong: there are %zu",
                supn_excerpt(preview->cells.at[0].text, preview->cells.at[0].length),
                preview->cells.at[0].text, reader->table->row_count);
        first = first ? first : line->number;
    }
    if (!first)
        return SUPN_OK;
    return supn_table_warn(reader->table, first, reader->error,
                           "the numbers above line %zu are taken for notes, and left out",
                           preview->lines[layout->first_row].number);
}

/* A first line "ROWS 2" over two columns, or "ROWS" over one, looks like any other row. */
static supn_status drop_size_row(supn_reader *reader) {
    supn_table *table = reader->table;
    const size_t rows = table->row_count - 1;
    const char *text = reader->preview.lines[reader->layout.first_row].text;
    if (table->row_count < 4 || table->named || table->column_count > 2 ||
        text[strspn(text, "0123456789 \t,;")])
        return SUPN_OK;
    const double *x = table->columns[0].values;
    if (x[0] != (double)rows ||
        (table->column_count == 2 ? table->columns[1].values[0] != 2 : x[1] == floor(x[1])))
        return SUPN_OK;
    const size_t line = table->lines[0];
    table->row_count = rows;
    memmove(table->lines, table->lines + 1, rows * sizeof *table->lines);
    for (size_t c = 0; c < table->column_count; c++)
        memmove(table->columns[c].values, table->columns[c].values + 1, rows * sizeof *x);
    return supn_table_warn(table, line, reader->error, "taken for the table's size, not for a row");
}

static supn_status finish_rows(supn_reader *reader) {
    SUPN_TRY(supn_audit_finish(reader));
    size_t added;
    SUPN_TRY(supn_captions_apply(reader, &added));
    for (size_t i = 0; i < reader->caption_count; i++) {
        const supn_caption *caption = &reader->captions[i];
        if (!caption->used && !supn_comment_text(caption->text) &&
            caption->line >= reader->preview.lines[reader->layout.first_row].number)
            SUPN_TRY(supn_reader_leave_out(reader, caption->line, caption->text));
    }
    SUPN_TRY(drop_size_row(reader));
    const uint16_t *sheet_columns = reader->dialect.feed.sheet_columns;
    if (sheet_columns)
        SUPN_TRY(supn_places_by_columns(reader->table, added, sheet_columns, reader->error));
    return account_for_preamble(reader);
}

static supn_status read_rows(supn_reader *reader) {
    const supn_layout *layout = &reader->layout;
    SUPN_TRY(supn_table_set_columns(reader->table, layout->columns, reader->error));
    SUPN_TRY(supn_names_assign(reader));
    for (size_t i = 0; i < reader->preview.count; i++) {
        const supn_line *line = &reader->preview.lines[i];
        SUPN_TRY(i < layout->first_row ? supn_captions_offer(reader, line, &(bool){false})
                                       : add_line(reader, line));
    }
    for (;;) {
        supn_line line;
        SUPN_TRY(supn_dialect_next(&reader->dialect, &line));
        if (!line.text)
            break;
        SUPN_TRY(add_line(reader, &line));
    }
    return reader->table->row_count ? finish_rows(reader) : SUPN_OK;
}

static supn_status find_layout(supn_reader *reader) {
    const supn_reading *reading = reader->reading;
    const supn_layout *layout = &reader->layout;
    char separator = reading->separator;
    if (reader->dialect.feed.sheet_columns)
        separator = SUPN_SHEET;
    SUPN_TRY(take_preview(reader));
    if (!separator || separator == SUPN_BLANKS)
        SUPN_TRY(supn_fields_find(&reader->preview, &reader->fields, reader->error));
    SUPN_TRY(supn_layout_detect(&reader->preview, separator, reading->decimal, &reader->layout,
                                reader->error));
    if (reader->fields.doubtful_line)
        SUPN_TRY(supn_table_warn(reader->table, reader->fields.doubtful_line, reader->error,
                                 "a minus sign within a cell is taken to begin the next column, "
                                 "not an exponent or a range; a line of names would settle it"));
    if (!layout->doubtful_line)
        return SUPN_OK;
    return supn_table_warn(reader->table, layout->doubtful_line, reader->error,
                           "'%c' is taken to mark decimals, though it could mark thousands; "
                           "--decimal settles it",
                           layout->decimal);
}

static supn_status read_lines(supn_reader *reader) {
    supn_doubt doubt = {0};
    SUPN_TRY(find_layout(reader));
    SUPN_TRY(supn_matrix_read(reader, &doubt));
    if (reader->table->column_count)
        return SUPN_OK;
    const supn_status status = read_rows(reader);
    if (doubt.text && status == SUPN_OK)
        return supn_table_warn(reader->table, doubt.line, reader->error,
                               "read as one point a row, but %s; --matrix 0 says it is no grid",
                               doubt.text);
    if (doubt.text && status == SUPN_ERROR_INPUT && reader->error) {
        const supn_error cause = *reader->error;
        supn_error_format(reader->error, "%s; from line %zu, %s", cause.message, doubt.line,
                          doubt.text);
    }
    return status;
}

supn_status supn_table_read_lines(supn_feed feed, const supn_reading *reading, supn_table *table,
                                  supn_error *error) {
    supn_reader *reader = calloc(1, sizeof *reader);
    if (!reader)
        return SUPN_FAIL_MEMORY(error);
    reader->reading = reading;
    reader->preview.table = reader->table = table;
    reader->error = error;
    reader->dialect = (supn_dialect){.feed = feed,
                                     .reading = reading,
                                     .table = table,
                                     .error = error,
                                     .cells = &reader->preview.cells};
    supn_status status = read_lines(reader);
    if (reader->fields.parted.failed)
        status = SUPN_FAIL_MEMORY(error);
    empty_preview(&reader->preview);
    supn_dialect_destroy(&reader->dialect);
    for (size_t i = 0; i < reader->caption_count; i++)
        free(reader->captions[i].text);
    free(reader->captions);
    free(reader->fields.parted.data);
    free(reader);
    return status;
}

static supn_status next_of_source(void *source, supn_line *line, supn_error *error) {
    return supn_source_next_line(source, line, error);
}

supn_status supn_table_read_text(supn_source *source, const supn_reading *reading,
                                 supn_table *table, supn_error *error) {
    if (reading->sheet)
        return SUPN_FAIL_AT(table, 0, error, "--sheet is for a workbook, and this is text");
    SUPN_TRY(supn_source_begin_text(source, reading->encoding, error));
    SUPN_TRY(supn_table_read_lines((supn_feed){.next = next_of_source, .context = source}, reading,
                                   table, error));
    if (!source->appended)
        return SUPN_OK;
    return supn_table_warn(table, 0, error,
                           "plain text follows the gzip data, and is read with them");
}
