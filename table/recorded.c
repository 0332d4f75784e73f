#include "recorded.h"

#include "json.h"

static const struct {
    const char *key;
    size_t offset;
    bool of_arrays; /* a file of columns is read the same without it */
} texts[] = {
    {"inputs", offsetof(supn_table_options, inputs), true},
    {"outputs", offsetof(supn_table_options, outputs), true},
    {"others", offsetof(supn_table_options, others), true},
    {"matrix", offsetof(supn_table_options, matrix), false},
    {"sheet", offsetof(supn_table_options, sheet), false},
    {"rows", offsetof(supn_table_options, rows), false},
    {"decimal", offsetof(supn_table_options, decimal), false},
    {"encoding", offsetof(supn_table_options, encoding), false},
    {"separator", offsetof(supn_table_options, separator), false},
};

/* Takes over the value. */
static bool keep(supn_table *table, const char *key, json_t *value) {
    if (!table->options)
        table->options = json_object();
    return supn_json_set(table->options, key, value);
}

supn_status supn_table_record_options(supn_table *table, const supn_table_options *options,
                                      supn_error *error) {
    const bool of_arrays = table->columns[table->column_count - 1].variable;
    bool kept = true;
    for (size_t i = 0; i < SUPN_LENGTH(texts); i++) {
        const char *text = *(const char *const *)((const char *)options + texts[i].offset);
        if (text && (of_arrays || !texts[i].of_arrays))
            kept &= keep(table, texts[i].key, supn_json_string(text));
    }
    if (options->axis_count) {
        json_t *axes = json_array();
        for (size_t a = 0; a < options->axis_count; a++)
            axes = supn_json_push(axes, supn_json_string(options->axes[a]));
        kept &= keep(table, "axes", axes);
    }
    return kept ? SUPN_OK : SUPN_FAIL_MEMORY(error);
}

supn_status supn_table_read_recorded(const char *path, const json_t *options, supn_table **table,
                                     supn_error *error) {
    const char *axes[SUPN_MAX_INPUTS];
    supn_table_options known = {.size = sizeof known, .axes = axes};
    for (size_t i = 0; i < SUPN_LENGTH(texts); i++)
        *(const char **)((char *)&known + texts[i].offset) =
            json_string_value(json_object_get(options, texts[i].key));
    const json_t *list = json_object_get(options, "axes");
    for (size_t a = 0; a < json_array_size(list) && a < SUPN_MAX_INPUTS; a++)
        if (json_is_string(json_array_get(list, a)))
            axes[known.axis_count++] = json_string_value(json_array_get(list, a));
    return supn_table_read_with(path, &known, table, error);
}
