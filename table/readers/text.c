/* A text table: the first lines are kept to find the layout, and the rest stream through it. */
#include "readers/layout.h"
#include "readers/readers.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { KEPT_COMMENTS = 64, QUOTED_BYTES = 40 };

typedef struct text_reader {
    supn_source *source;
    const supn_reading *reading;
    supn_table *table;
    supn_error *error;
    supn_preview preview;
    supn_layout layout;
    bool tecplot, in_variables;
    bool grouped;                                /* some number has its thousands marked */
    bool surely_grouped;                         /* and one of those has no other reading */
    size_t grouped_line[SUPN_TABLE_MAX_COLUMNS]; /* of a column's first such number, or 0 */
    bool has_percent[SUPN_TABLE_MAX_COLUMNS];
} text_reader;

/* How much of a text to quote in a message, in whole characters. */
static int excerpt(const char *text, size_t length) {
    if (length <= QUOTED_BYTES)
        return (int)length;
    int kept = QUOTED_BYTES;
    while (kept && (text[kept] & 0xc0) == 0x80)
        kept--;
    return kept;
}

/* Gives the next line that is neither blank nor one of Tecplot's records. */
static supn_status next_line(text_reader *reader, supn_line *line) {
    supn_preview *preview = &reader->preview;
    for (;;) {
        SUPN_TRY(supn_source_next_line(reader->source, line, reader->error));
        if (!line->text)
            return SUPN_OK;
        if (!line->text[strspn(line->text, " \t,;\"")])
            continue;
        if (reader->in_variables && line->text[strspn(line->text, " \t,")] == '"') {
            supn_text_printf(&preview->variables, " %s", line->text);
            continue;
        }
        reader->in_variables = false;
        if (!supn_tecplot_is_record(line->text, reader->tecplot))
            return SUPN_OK;
        reader->tecplot = true;
        const char *variables = supn_tecplot_variables(line->text);
        if (!variables) {
            SUPN_TRY(supn_tecplot_check(line, preview->origin, reader->error));
        } else if (!preview->variables_line) {
            supn_text_puts(&preview->variables, variables);
            preview->variables_line = line->number;
            reader->in_variables = true;
        } else if (!preview->variables.failed &&
                   strncmp(variables, preview->variables.data, strlen(variables)) != 0) {
            return SUPN_FAIL(reader->error, SUPN_ERROR_INPUT,
                             "%s:%zu: these variables differ from those on line %zu",
                             preview->origin, line->number, preview->variables_line);
        }
    }
}

static supn_status take_preview(text_reader *reader) {
    supn_preview *preview = &reader->preview;
    for (size_t bytes = 0, comments = 0;
         preview->count < SUPN_PREVIEW_LINES && bytes < SUPN_PREVIEW_BYTES;) {
        supn_line line;
        SUPN_TRY(next_line(reader, &line));
        if (!line.text)
            break;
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
    return preview->variables.failed ? SUPN_FAIL_MEMORY(reader->error) : SUPN_OK;
}

/* Skips a line among the rows that is not a row: a remark, or the header again, as in files that
   were joined. */
static supn_status skip_line(text_reader *reader, const supn_line *line) {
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
                    return SUPN_FAIL(reader->error, SUPN_ERROR_INPUT,
                                     "%s:%zu: a second header, in another order than on line %zu",
                                     table->origin, line->number, header->number);
            }
    }
    return supn_table_warn(reader->table, line->number, reader->error,
                           "left out, as it is not a row: '%.*s'",
                           excerpt(line->text, line->length), line->text);
}

/* Whether the cell is a number in brackets, as spreadsheets may write a negative one. If these were
   taken for missing values, every negative row would be left out of the fit. */
static bool is_bracketed_number(supn_cell cell) {
    return cell.length > 2 && cell.text[0] == '(' && cell.text[cell.length - 1] == ')' &&
           supn_cell_classify((supn_cell){.text = cell.text + 1, .length = cell.length - 2}) ==
               SUPN_CELL_NUMBER;
}

/* Accounts for a cell of a row that is neither a plain number nor missing. */
static supn_status note_cell(text_reader *reader, size_t line, size_t c, supn_cell cell) {
    supn_table *table = reader->table;
    supn_column *column = &table->columns[c];
    const int length = excerpt(cell.text, cell.length);
    double value;
    const supn_cell_kind kind = supn_cell_parse(cell, reader->layout.decimal, &value);
    if (kind < SUPN_CELL_MISSING && supn_cell_ends_in_percent(cell) && !reader->has_percent[c]) {
        reader->has_percent[c] = true;
        SUPN_TRY(supn_table_warn(table, line, reader->error,
                                 "'%.*s' in column %zu is read as %s, and other percentages alike",
                                 length, cell.text, c + 1, supn_number_format(value).text));
    }
    if (kind == SUPN_CELL_GROUPED) {
        const char other_mark = reader->layout.decimal == '.' ? ',' : '.';
        double other;
        const supn_cell_kind reading = supn_cell_parse(cell, other_mark, &other);
        reader->surely_grouped |= reading != SUPN_CELL_NUMBER && reading != SUPN_CELL_PERCENT;
        if (!reader->grouped_line[c])
            reader->grouped_line[c] = line;
        if (reader->grouped)
            return SUPN_OK;
        reader->grouped = true;
        return supn_table_warn(table, line, reader->error, "'%.*s' is read as %s, and others alike",
                               length, cell.text, supn_number_format(value).text);
    }
    if (kind != SUPN_CELL_TEXT)
        return SUPN_OK;
    if (reader->layout.numeric[c] && supn_cell_classify(cell) == SUPN_CELL_NUMBER)
        return SUPN_FAIL(reader->error, SUPN_ERROR_INPUT,
                         "%s:%zu: '%.*s' in column %zu does not fit the table's decimal %s",
                         table->origin, line, length, cell.text, c + 1,
                         reader->layout.decimal == '.' ? "point" : "comma");
    if (reader->layout.numeric[c] && is_bracketed_number(cell))
        return SUPN_FAIL(reader->error, SUPN_ERROR_INPUT,
                         "%s:%zu: '%.*s' in column %zu could be a negative number or a remark; "
                         "write it without brackets",
                         table->origin, line, length, cell.text, c + 1);
    if (column->texts++ == 0) {
        column->first_text_line = line;
        snprintf(column->first_text, sizeof column->first_text, "%.*s", length, cell.text);
    }
    return SUPN_OK;
}

/* Examines a line that is anything but the expected count of plain numbers, and says whether it is
   a row. */
static supn_status inspect_line(text_reader *reader, const supn_line *line, bool *is_row) {
    const supn_layout *layout = &reader->layout;
    const supn_cells *cells = &reader->preview.cells;
    const supn_tally tally = supn_layout_tally(layout, cells);
    const supn_cell first = cells->at[0];
    const bool summary = supn_cell_is_one_of(first, "total|total:|totals|sum|mean|average");
    const bool remark = tally.numbers == 0
                            ? tally.texts || !tally.fits
                            : !tally.fits && tally.texts && supn_is_letter(*first.text);
    *is_row = !summary && !remark;
    if (!*is_row)
        return skip_line(reader, line);
    if (!tally.fits)
        return SUPN_FAIL(reader->error, SUPN_ERROR_INPUT,
                         "%s:%zu: %zu %s where the table has %zu columns%s", reader->table->origin,
                         line->number, cells->count, cells->count == 1 ? "cell" : "cells",
                         layout->columns,
                         cells->count < layout->columns ? "; write NaN for a missing value" : "");
    for (size_t c = 0; c < layout->columns; c++)
        SUPN_TRY(note_cell(reader, line->number, c, cells->at[c]));
    return SUPN_OK;
}

static supn_status add_line(text_reader *reader, const supn_line *line) {
    const supn_layout *layout = &reader->layout;
    supn_cells *cells = &reader->preview.cells;
    supn_table *table = reader->table;
    if (supn_comment_text(line->text))
        return SUPN_OK;
    supn_cells_split_row(line->text, layout->separator, cells);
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

/* "4.125" among decimal commas is 4125 in a column of whole numbers, but doubtful in any other. */
static supn_status check_grouping(const text_reader *reader) {
    const supn_table *table = reader->table;
    for (size_t c = 0; c < table->column_count && !reader->surely_grouped; c++)
        for (size_t r = 0; reader->grouped_line[c] && r < table->row_count; r++)
            if (table->columns[c].values[r] > floor(table->columns[c].values[r]))
                return SUPN_FAIL(reader->error, SUPN_ERROR_INPUT,
                                 "%s:%zu: the %s in column %zu could mark decimals or thousands; "
                                 "use one decimal mark throughout, and no grouping",
                                 table->origin, reader->grouped_line[c],
                                 reader->layout.decimal == '.' ? "comma" : "point", c + 1);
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
static supn_status account_for_preamble(text_reader *reader) {
    const supn_layout *layout = &reader->layout;
    supn_preview *preview = &reader->preview;
    size_t first = 0;
    for (size_t i = 0; i < layout->first_row; i++) {
        const supn_line *line = &preview->lines[i];
        if (i == layout->header.line || supn_comment_text(line->text))
            continue;
        supn_cells_split_row(line->text, layout->separator, &preview->cells);
        if (!supn_layout_tally(layout, &preview->cells).numbers ||
            state_size(&preview->cells, reader->table->row_count))
            continue;
        if (!line->text[strspn(line->text, "0123456789 \t")] && preview->cells.filled == 1)
            return supn_table_warn(reader->table, line->number, reader->error,
                                   "if %.*s counts the rows, it is wrong: there are %zu",
                                   excerpt(preview->cells.at[0].text, preview->cells.at[0].length),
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
static supn_status drop_size_row(text_reader *reader) {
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

static supn_status read_lines(text_reader *reader) {
    const supn_layout *layout = &reader->layout;
    SUPN_TRY(supn_source_begin_text(reader->source, reader->error));
    SUPN_TRY(take_preview(reader));
    SUPN_TRY(supn_layout_detect(&reader->preview, &reader->layout, reader->error));
    SUPN_TRY(supn_table_set_columns(reader->table, layout->columns, reader->error));
    SUPN_TRY(supn_names_assign(&reader->preview, layout, reader->table, reader->error));
    if (layout->doubtful_line)
        SUPN_TRY(supn_table_warn(reader->table, layout->doubtful_line, reader->error,
                                 "'%c' is taken to mark decimals, though it could mark thousands",
                                 layout->decimal));
    for (size_t i = layout->first_row; i < reader->preview.count; i++)
        SUPN_TRY(add_line(reader, &reader->preview.lines[i]));
    for (;;) {
        supn_line line;
        SUPN_TRY(next_line(reader, &line));
        if (!line.text)
            break;
        SUPN_TRY(add_line(reader, &line));
    }
    if (reader->table->row_count == 0)
        return SUPN_OK;
    SUPN_TRY(check_grouping(reader));
    SUPN_TRY(drop_size_row(reader));
    return account_for_preamble(reader);
}

supn_status supn_table_read_text(supn_source *source, const supn_reading *reading,
                                 supn_table *table, supn_error *error) {
    text_reader *reader = calloc(1, sizeof *reader);
    if (!reader)
        return SUPN_FAIL_MEMORY(error);
    reader->source = source;
    reader->reading = reading;
    reader->table = table;
    reader->error = error;
    reader->preview.origin = table->origin;
    const supn_status status = read_lines(reader);
    for (size_t i = 0; i < reader->preview.count; i++)
        free(reader->preview.lines[i].text);
    free(reader->preview.variables.data);
    free(reader);
    return status;
}
