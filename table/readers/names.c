/* The columns' names, from the header or from a dialect, and any doubts about them. */
#include "readers/reader.h"

supn_status supn_names_set(supn_table *table, size_t column, supn_cell cell, supn_error *error) {
    SUPN_TRY(supn_table_set_name(table, column, cell.text, cell.length, error));
    char *name = table->columns[column].name;
    if (name && cell.quote) { /* a doubled quote stands for one */
        for (const char *from = name; (*name++ = *from); from++)
            from += *from == cell.quote && *from == from[1];
    }
    return SUPN_OK;
}

/* Without a header, a line of words right above the rows is likely one that does not fit. */
static supn_status explain_missing_names(supn_preview *preview, const supn_layout *layout,
                                         supn_table *table, supn_error *error) {
    supn_cells *cells = &preview->cells;
    if (layout->first_row == 0)
        return SUPN_OK;
    const supn_line *line = &preview->lines[layout->first_row - 1];
    supn_cells_split_names(line->text, layout->separator, cells);
    if (supn_comment_text(line->text) || cells->filled < 2 || cells->filled == layout->columns ||
        supn_layout_tally(layout, cells).numbers)
        return SUPN_OK;
    if (layout->separator == SUPN_BLANKS)
        return supn_table_warn(table, line->number, error,
                               "taken for a title: it has %zu words, and the rows have %zu columns",
                               cells->filled, layout->columns);
    if (layout->separator == SUPN_SHEET)
        return supn_table_warn(table, line->number, error,
                               "taken for a title: it names %zu of the %zu columns", cells->filled,
                               layout->columns);
    return SUPN_FAIL_AT(
        table, line->number, error,
        "%zu names for rows of %zu columns; if this line is a title, begin it with #",
        cells->filled, layout->columns);
}

supn_status supn_names_assign(supn_reader *reader) {
    supn_preview *preview = &reader->preview;
    const supn_layout *layout = &reader->layout;
    supn_table *table = reader->table;
    supn_error *error = reader->error;
    const supn_cells *cells = &preview->cells;
    const supn_header header = layout->header;
    const char *comment =
        layout->first_row ? supn_comment_text(preview->lines[layout->first_row - 1].text) : NULL;
    SUPN_TRY(supn_dialect_names(&reader->dialect, comment, table->column_count));
    for (size_t c = 0; c < cells->count; c++)
        SUPN_TRY(supn_names_set(table, c, cells->at[c], error));
    if (cells->count)
        return SUPN_OK;
    if (header.line == SUPN_NO_LINE)
        return explain_missing_names(preview, layout, table, error);
    supn_header_split(preview, header);
    for (size_t i = header.shift < 0; i < cells->filled; i++)
        SUPN_TRY(supn_names_set(table, i + (size_t)header.shift, cells->at[i], error));
    const supn_line *line = &preview->lines[header.line];
    if (line->recoded)
        SUPN_TRY(supn_table_warn(table, line->number, error,
                                 "the names are not UTF-8, and were read as Windows-1252; give "
                                 "--encoding if that is wrong"));
    if (header.rival != SUPN_NO_LINE)
        return supn_table_warn(
            table, line->number, error,
            "taken for the names, though line %zu would fit too; begin the wrong "
            "one with #",
            preview->lines[header.rival].number);
    if (supn_layout_tally(layout, cells).numbers)
        return supn_table_warn(table, line->number, error,
                               "taken for the names, though it holds numbers");
    return SUPN_OK;
}
