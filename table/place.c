/* Where a line or a cell stands, in the terms of the program that its user would open it with. */
#include "table.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

supn_table_place supn_table_line_place(const supn_table *table, size_t line) {
    supn_table_place place;
    if (!line)
        snprintf(place.text, sizeof place.text, "%s", table->origin);
    else if (table->sheet)
        snprintf(place.text, sizeof place.text, "%s: sheet '%s', row %zu", table->origin,
                 table->sheet, line);
    else
        snprintf(place.text, sizeof place.text, "%s:%zu", table->origin, line);
    return place;
}

supn_table_place supn_table_cell_place(const supn_table *table, size_t row, size_t column) {
    supn_table_place place = supn_table_line_place(table, table->lines[row]);
    supn_text text = {0};
    if (table->locate)
        table->locate(table, row, column, &text);
    if (text.data && !text.failed)
        snprintf(place.text, sizeof place.text, "%s%s", table->origin, text.data);
    free(text.data);
    return place;
}

supn_table_place supn_table_cell_address(const supn_table *table, size_t row, size_t column) {
    const supn_table_place place = supn_table_cell_place(table, row, column);
    const char *rest = place.text + strnlen(table->origin, strlen(place.text));
    rest += strspn(rest, ": ");
    supn_table_place address;
    snprintf(address.text, sizeof address.text, "%s%.500s",
             isdigit((unsigned char)*rest) ? "line " : "", rest);
    return address;
}
