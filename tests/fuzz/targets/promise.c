#include "spelling.h"
#include "targets.h"

#include <math.h>
#include <string.h>

enum { MOST_COLUMNS_CHECKED = 64 };

void promise_line(const char *text) {
    PROMISE(*text && !strpbrk(text, "\r\n"));
    uint32_t character;
    for (size_t length = strlen(text), size; length; text += size, length -= size) {
        size = supn_utf8_decode(text, length, &character);
        PROMISE(size > 0);
    }
}

int promise_verdict(supn_status status, const supn_error *error) {
    if (status == SUPN_OK)
        return 1;
    if (status != SUPN_ERROR_INPUT && status != SUPN_ERROR_ARGUMENT) {
        fprintf(stderr, "broken: %s\n", error->message);
        abort();
    }
    promise_line(error->message);
    return 0;
}

static void check_column(const supn_table *table, size_t c) {
    const char *name = supn_table_column_name(table, c);
    promise_line(name);
    PROMISE(*supn_table_cell_place(table, supn_table_row_count(table) - 1, c).text);
    for (size_t r = 0; r < supn_table_row_count(table); r++)
        PROMISE(!isinf(supn_table_column_values(table, c)[r]));
    supn_error error;
    size_t found, count, *selected = calloc(supn_table_column_count(table), sizeof *selected);
    const int is_found = promise_verdict(supn_table_find(table, name, &found, &error), &error);
    PROMISE(is_found == supn_table_column_is_numeric(table, c) && (!is_found || found == c));
    promise_verdict(supn_table_select(table, name, selected, &count, &error), &error);
    free(selected);
}

void promise_table(const supn_table *table) {
    PROMISE(supn_table_row_count(table) > 0 && supn_table_column_count(table) > 0);
    /* A line may hold several points, and a matrix's blocks may stand side by side. */
    const size_t last = supn_table_row_count(table) - 1;
    const int grid = supn_table_column_part(table, 0) != SUPN_TABLE_PART_UNKNOWN;
    for (size_t r = 0; r <= last; r++)
        PROMISE(supn_table_row_line(table, r) >=
                (r && !grid ? supn_table_row_line(table, r - 1) : 1));
    for (size_t w = 0; w < supn_table_warning_count(table); w++)
        promise_line(supn_table_warning(table, w));
    for (size_t c = 0; c < supn_table_column_count(table) && c < MOST_COLUMNS_CHECKED; c++)
        check_column(table, c);
}
