#include "data/marks.h"

#include "metadata.h"
#include "table.h"

#include <math.h>

supn_status supn_marks_record(supn_model *model, const supn_table *table, supn_error *error) {
    for (size_t m = 0; table && m < table->mark_count; m++)
        SUPN_TRY(supn_metadata_add_missing(model, table->marks[m], error));
    return SUPN_OK;
}

supn_status supn_marks_apply(const supn_model *model, supn_table *table, supn_error *error) {
    for (size_t m = 0; m < supn_metadata_missing_count(model); m++)
        if (!isnan(supn_metadata_missing(model, m)))
            SUPN_TRY(supn_table_mark_missing(table, supn_metadata_missing(model, m), error));
    return SUPN_OK;
}
