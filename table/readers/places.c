#include "readers/places.h"

#include <stdlib.h>

typedef struct places {
    size_t first; /* the first of the table's columns that has spots */
    bool by_rows; /* each row has its own spots; otherwise one row of them gives the columns */
    supn_spot spots[];
} places;

supn_number supn_sheet_column_name(size_t column) {
    enum { LETTERS = 26 };
    supn_number name = {""};
    size_t length = 1;
    for (size_t rest = column; rest >= LETTERS; rest = rest / LETTERS - 1)
        length++;
    for (size_t rest = column; length--; rest = rest / LETTERS - 1)
        name.text[length] = (char)('A' + rest % LETTERS);
    return name;
}

static void locate(const supn_table *table, size_t row, size_t column, supn_text *place) {
    const places *p = table->places;
    if (column < p->first && !p->by_rows)
        return;
    const size_t first_spot = p->by_rows ? row * (table->column_count - p->first) : 0;
    const supn_spot spot = p->spots[first_spot + (column < p->first ? 0 : column - p->first)];
    const size_t line = p->by_rows ? spot.line : table->lines[row];
    if (table->sheet)
        supn_text_printf(place, ": sheet '%s', cell %s%zu", table->sheet,
                         supn_sheet_column_name(spot.column).text, line);
    else
        supn_text_printf(place, ":%zu", line);
}

static places *attach(supn_table *table, size_t first, bool by_rows, size_t spots) {
    places *p = calloc(1, sizeof *p + spots * sizeof *p->spots);
    if (p) {
        p->first = first;
        p->by_rows = by_rows;
        table->places = p;
        table->locate = locate;
    }
    return p;
}

supn_status supn_places_by_columns(supn_table *table, size_t added, const uint16_t *sheet_columns,
                                   supn_error *error) {
    places *p = attach(table, added, false, table->column_count - added);
    for (size_t c = added; p && c < table->column_count; c++)
        p->spots[c - added].column = sheet_columns[c - added];
    return p ? SUPN_OK : SUPN_FAIL_MEMORY(error);
}

supn_status supn_places_by_spots(supn_table *table, size_t rows, size_t outputs, supn_spot **spots,
                                 supn_error *error) {
    places *p = attach(table, table->column_count - outputs, true, rows * outputs);
    *spots = p ? p->spots : NULL;
    return p ? SUPN_OK : SUPN_FAIL_MEMORY(error);
}
