#include "data/marks.h"

#include "metadata.h"
#include "recorded.h"

#include <math.h>

supn_status supn_marks_record(supn_model *model, const char *file, const supn_table *table,
                              supn_error *error) {
    for (size_t m = 0; table && m < table->mark_count; m++)
        SUPN_TRY(supn_metadata_add_missing(model, table->marks[m], error));
    return table && table->options ? supn_metadata_set_reading(model, file, table->options, error)
                                   : SUPN_OK;
}

supn_status supn_marks_read(const supn_model *model, const char *file, const char *path,
                            supn_table **table, supn_error *error) {
    SUPN_TRY(supn_table_read_recorded(path, supn_metadata_reading(model, file), table, error));
    for (size_t m = 0; m < supn_metadata_missing_count(model); m++)
        if (!isnan(supn_metadata_missing(model, m)))
            SUPN_TRY(supn_table_mark_missing(*table, supn_metadata_missing(model, m), error));
    return SUPN_OK;
}
