#include "listing.h"

#include <stdlib.h>
#include <string.h>

static const char *copy(const char *text) {
    return strdup(text ? text : "");
}

supn_status supn_listing_add(supn_table_listing *listing, supn_table_entry entry,
                             supn_error *error) {
    supn_table_entry *entries = reallocarray(listing->entries, listing->count + 1, sizeof *entries);
    if (!entries)
        return SUPN_FAIL_MEMORY(error);
    listing->entries = entries;
    const supn_table_entry kept = {copy(entry.name), copy(entry.kind), copy(entry.shape),
                                   copy(entry.axes), copy(entry.units)};
    entries[listing->count++] = kept;
    return kept.name && kept.kind && kept.shape && kept.axes && kept.units
               ? SUPN_OK
               : SUPN_FAIL_MEMORY(error);
}

static const char *kind_of(const supn_column *column) {
    if (column->part != SUPN_TABLE_PART_UNKNOWN)
        return column->part == SUPN_TABLE_PART_INPUT ? "input" : "output";
    if (!column->numeric)
        return column->texts ? "text column" : "empty column";
    return column->index ? "index column" : "column";
}

supn_status supn_listing_add_columns(supn_table_listing *listing, const supn_table *table,
                                     supn_error *error) {
    const supn_number rows = supn_number_format((double)table->row_count);
    for (size_t c = 0; c < table->column_count; c++) {
        const supn_column *column = &table->columns[c];
        const supn_table_entry entry = {.name = column->name,
                                        .kind = kind_of(column),
                                        .shape = rows.text,
                                        .units = column->units};
        SUPN_TRY(supn_listing_add(listing, entry, error));
    }
    return SUPN_OK;
}

size_t supn_table_listing_count(const supn_table_listing *listing) {
    return listing->count;
}

const supn_table_entry *supn_table_listing_entry(const supn_table_listing *listing, size_t entry) {
    return &listing->entries[entry];
}

void supn_table_listing_destroy(supn_table_listing *listing) {
    if (!listing)
        return;
    for (size_t i = 0; i < listing->count; i++) {
        const supn_table_entry *entry = &listing->entries[i];
        const char *texts[] = {entry->name, entry->kind, entry->shape, entry->axes, entry->units};
        for (size_t t = 0; t < SUPN_LENGTH(texts); t++)
            free((char *)texts[t]);
    }
    free(listing->entries);
    free(listing);
}
