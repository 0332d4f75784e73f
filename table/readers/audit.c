/* Cells that are not plain numbers: what is assumed about them is told, and what has two readings
   is refused. */
#include "readers/places.h"
#include "readers/reader.h"

#include <math.h>
#include <stdio.h>

supn_number supn_reader_column_label(const supn_reader *reader, size_t position) {
    const uint16_t *columns = reader->dialect.feed.sheet_columns;
    return columns ? supn_sheet_column_name(columns[position])
                   : supn_number_format((double)position + 1);
}

/* Whether the cell is a number in brackets, as spreadsheets may write a negative one. If these were
   taken for missing values, every negative row would be left out of the fit. */
static bool is_bracketed_number(supn_cell cell) {
    return cell.length > 2 && cell.text[0] == '(' && cell.text[cell.length - 1] == ')' &&
           supn_cell_classify((supn_cell){.text = cell.text + 1, .length = cell.length - 2}) ==
               SUPN_CELL_NUMBER;
}

static supn_status note_grouping(supn_reader *reader, size_t line, supn_cell cell, size_t column,
                                 double value) {
    supn_audit *audit = &reader->audit;
    double other;
    const supn_cell_kind reading =
        supn_cell_parse(cell, reader->layout.decimal == '.' ? ',' : '.', &other);
    audit->surely_grouped |= reading != SUPN_CELL_NUMBER && reading != SUPN_CELL_PERCENT;
    if (!audit->grouped_line[column])
        audit->grouped_line[column] = line;
    if (audit->grouped)
        return SUPN_OK;
    audit->grouped = true;
    return supn_table_warn(
        reader->table, line, reader->error, "'%.*s' is read as %s, and others alike",
        supn_excerpt(cell.text, cell.length), cell.text, supn_number_format(value).text);
}

supn_status supn_audit_cell(supn_reader *reader, size_t line, size_t position, supn_cell cell,
                            size_t column, bool numeric) {
    supn_table *table = reader->table;
    const int length = supn_excerpt(cell.text, cell.length);
    double value;
    const supn_cell_kind kind = supn_cell_parse(cell, reader->layout.decimal, &value);
    if (kind < SUPN_CELL_MISSING && supn_cell_ends_in_percent(cell) &&
        !reader->audit.has_percent[column]) {
        reader->audit.has_percent[column] = true;
        SUPN_TRY(supn_table_warn(table, line, reader->error,
                                 "'%.*s' in column %s is read as %s, and other percentages alike",
                                 length, cell.text, supn_reader_column_label(reader, position).text,
                                 supn_number_format(value).text));
    }
    if (kind == SUPN_CELL_GROUPED)
        return note_grouping(reader, line, cell, column, value);
    if (kind != SUPN_CELL_TEXT)
        return SUPN_OK;
    if (numeric && supn_cell_classify(cell) == SUPN_CELL_NUMBER)
        return SUPN_FAIL_AT(table, line, reader->error,
                            "'%.*s' in column %s does not fit the table's decimal %s", length,
                            cell.text, supn_reader_column_label(reader, position).text,
                            reader->layout.decimal == '.' ? "point" : "comma");
    if (numeric && is_bracketed_number(cell))
        return SUPN_FAIL_AT(table, line, reader->error,
                            "'%.*s' in column %s could be a negative number or a remark; write it "
                            "without brackets",
                            length, cell.text, supn_reader_column_label(reader, position).text);
    supn_column *target = &table->columns[column];
    if (target->texts++)
        return SUPN_OK;
    const supn_number label = supn_reader_column_label(reader, position);
    target->first_text_line = line;
    snprintf(target->first_text, sizeof target->first_text, "%.*s", length, cell.text);
    snprintf(target->first_text_column, sizeof target->first_text_column, "%.7s", label.text);
    if (numeric || !(is_bracketed_number(cell) || supn_cell_has_units(cell)))
        return SUPN_OK;
    return supn_table_warn(table, line, reader->error,
                           "'%.*s' in column %s is text; write numbers without brackets or units",
                           length, cell.text, label.text);
}

/* "4.125" among decimal commas is 4125 in a column of whole numbers, but doubtful in any other. */
supn_status supn_audit_finish(const supn_reader *reader) {
    const supn_table *table = reader->table;
    const supn_audit *audit = &reader->audit;
    if (audit->surely_grouped || reader->reading->decimal)
        return SUPN_OK;
    for (size_t c = 0; c < table->column_count; c++)
        for (size_t r = 0; audit->grouped_line[c] && r < table->row_count; r++)
            if (table->columns[c].values[r] > floor(table->columns[c].values[r]))
                return SUPN_FAIL_AT(table, audit->grouped_line[c], reader->error,
                                    "the %s in column %zu could mark decimals or thousands; use "
                                    "one decimal mark throughout, or give --decimal",
                                    reader->layout.decimal == '.' ? "comma" : "point", c + 1);
    return SUPN_OK;
}
