#include "data/marks.h"

#include "json.h"
#include "table.h"

static bool holds(const json_t *marks, double value) {
    for (size_t m = 0; m < json_array_size(marks); m++)
        if (json_number_value(json_array_get(marks, m)) == value)
            return true;
    return false;
}

supn_status supn_marks_record(supn_model *model, const supn_table *table, supn_error *error) {
    for (size_t m = 0; table && m < table->mark_count; m++) {
        if (!json_object_get(model->metadata, "missing") &&
            !supn_json_set(model->metadata, "missing", json_array()))
            return SUPN_FAIL_MEMORY(error);
        json_t *marks = json_object_get(model->metadata, "missing");
        if (!holds(marks, table->marks[m]) &&
            json_array_append_new(marks, json_real(table->marks[m])) != 0)
            return SUPN_FAIL_MEMORY(error);
    }
    return SUPN_OK;
}

supn_status supn_marks_apply(const supn_model *model, supn_table *table, supn_error *error) {
    const json_t *marks = json_object_get(model->metadata, "missing");
    for (size_t m = 0; m < json_array_size(marks); m++)
        if (json_is_number(json_array_get(marks, m)))
            SUPN_TRY(
                supn_table_mark_missing(table, json_number_value(json_array_get(marks, m)), error));
    return SUPN_OK;
}
