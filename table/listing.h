/* What a file holds, as the readers list it. */
#ifndef SUPN_TABLE_LISTING_H
#define SUPN_TABLE_LISTING_H

#include "table.h"

struct supn_table_listing {
    supn_table_entry *entries; /* [count]; the listing owns their text */
    size_t count;
};

/* Adds a copy of the entry, in which NULL stands for "". */
supn_status supn_listing_add(supn_table_listing *listing, supn_table_entry entry,
                             supn_error *error);
/* Adds an entry for each column of a finished table. */
supn_status supn_listing_add_columns(supn_table_listing *listing, const supn_table *table,
                                     supn_error *error);

#endif
