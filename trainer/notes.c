#include "notes.h"

#include "json.h"
#include "metrics.h"

#include <stdlib.h>
#include <string.h>

/* A path or a command need not be UTF-8, and JSON must be: then "?" stands for all but ASCII. */
static json_t *lenient_string(const char *text) {
    json_t *string = json_string(text);
    char *ascii = string ? NULL : strdup(text);
    if (!ascii)
        return string;
    for (char *c = ascii; *c; c++)
        if ((unsigned char)*c > 127)
            *c = '?';
    string = json_string(ascii);
    free(ascii);
    return string;
}

static json_t *provenance(const supn_dataset *data, const supn_fit_options *options,
                          const char *optimizer, const supn_run *run) {
    return json_pack(
        "{so* ss so sI sI sI ss* ss sI sI ss sf}", "command",
        options->command ? lenient_string(options->command) : NULL, "supn", supn_version(), "table",
        lenient_string(supn_table_origin(data->roles.columns->table)), "rows",
        (json_int_t)data->training.rows, "seed", (json_int_t)options->seed, "threads",
        (json_int_t)options->threads, "init", options->init, "optimizer", optimizer, "iterations",
        (json_int_t)run->latest.iteration, "best", (json_int_t)run->best.iteration, "stop",
        supn_stop_name(run->stop), "seconds", run->latest.seconds);
}

static supn_status record_errors(const supn_dataset *data, supn_error *error) {
    const supn_model *model = data->model;
    const supn_row_list *list = data->test_rows.count         ? &data->test_rows
                                : data->validation_rows.count ? &data->validation_rows
                                                              : &data->training_rows;
    const char *source = data->test_rows.count         ? "held-out"
                         : data->validation_rows.count ? "validation"
                                                       : "training";
    supn_errors *errors = calloc(model->output_count, sizeof *errors);
    if (!errors)
        return SUPN_FAIL_MEMORY(error);
    supn_status status = supn_errors_of_model(model, list, errors, error);
    if (status == SUPN_OK) {
        json_t *outputs = json_array();
        for (size_t q = 0; q < model->output_count; q++)
            outputs = supn_json_push(outputs, supn_errors_to_json(&errors[q]));
        if (!supn_json_set(model->notes, "errors",
                           json_pack("{ss sI so}", "source", source, "rows",
                                     (json_int_t)list->count, "outputs", outputs)))
            status = SUPN_FAIL_MEMORY(error);
    }
    free(errors);
    return status;
}

supn_status supn_notes_record(const supn_dataset *data, const supn_fit_options *options,
                              const char *optimizer, const supn_run *run, supn_error *error) {
    json_t *notes = data->model->notes;
    if (!supn_json_set(notes, "provenance", provenance(data, options, optimizer, run)))
        return SUPN_FAIL_MEMORY(error);
    SUPN_TRY(record_errors(data, error));
    if (!supn_json_set(notes, "history", supn_history_to_json(&run->history)))
        return SUPN_FAIL_MEMORY(error);
    return SUPN_OK;
}
