/* The columns' names, from the header or from Tecplot's variables, and any doubts about them. */
#include "readers/layout.h"

static supn_status set_name(supn_table *table, size_t column, supn_cell cell, supn_error *error) {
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
    return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                     "%s:%zu: %zu names for rows of %zu columns; if this line is a title, begin it "
                     "with #",
                     table->origin, line->number, cells->filled, layout->columns);
}

supn_status supn_names_assign(supn_preview *preview, const supn_layout *layout, supn_table *table,
                              supn_error *error) {
    const supn_cells *cells = &preview->cells;
    const supn_header header = layout->header;
    if (preview->variables_line) {
        supn_tecplot_split(preview->variables.data, &preview->cells);
        if (cells->count != table->column_count)
            return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                             "%s:%zu: %zu variables for rows of %zu columns; each point needs a "
                             "line of its own",
                             table->origin, preview->variables_line, cells->count,
                             table->column_count);
        for (size_t c = 0; c < cells->count; c++)
            SUPN_TRY(set_name(table, c, cells->at[c], error));
        return SUPN_OK;
    }
    if (header.line == SUPN_NO_LINE)
        return explain_missing_names(preview, layout, table, error);
    supn_header_split(preview, header);
    for (size_t i = header.shift < 0; i < cells->filled; i++)
        SUPN_TRY(set_name(table, i + (size_t)header.shift, cells->at[i], error));
    const supn_line *line = &preview->lines[header.line];
    if (line->recoded)
        SUPN_TRY(supn_table_warn(table, line->number, error,
                                 "the names are not UTF-8, and were read as Windows-1252"));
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
