#include "fit/notes.h"

#include "json.h"
#include "trust/fingerprint.h"
#include "trust/review.h"

#include <stdlib.h>
#include <string.h>

static json_t *provenance(const supn_dataset *data, size_t rows, const supn_fit_options *options,
                          const char *optimizer, const supn_run *run) {
    const supn_roles *roles = &data->roles;
    const bool bounded = options->tolerance > 0;
    const char *metric = options->metric ? options->metric : supn_metric_name(SUPN_METRIC_RMS);
    return json_pack(
        "{so* ss so so* ss* sI sb so* ss* sI sI ss* ss sI sI ss sf}", "command",
        options->command ? supn_json_string(options->command) : NULL, "supn", supn_version(),
        "table", supn_json_string(supn_table_origin(roles->columns->table)), "outputs_from",
        options->outputs_from ? supn_json_string(supn_table_origin(options->outputs_from)) : NULL,
        "weights", roles->weighted ? roles->columns[roles->inputs + roles->outputs].name : NULL,
        "rows", (json_int_t)rows, "refitted", data->refitted, "tolerance",
        bounded ? json_real(options->tolerance) : NULL, "metric", bounded ? metric : NULL, "seed",
        (json_int_t)options->seed, "threads", (json_int_t)options->threads, "init", options->init,
        "optimizer", optimizer, "iterations", (json_int_t)run->latest.iteration, "best",
        (json_int_t)run->best.iteration, "stop", supn_stop_name(run->stop), "seconds",
        run->latest.seconds);
}

const json_t *supn_notes_provenance(const supn_model *model, const char *key) {
    return json_object_get(json_object_get(model->metadata, "provenance"), key);
}

supn_status supn_notes_set_errors(supn_model *model, const char *source, size_t rows,
                                  const supn_errors *errors, supn_error *error) {
    json_t *outputs = json_array();
    for (size_t q = 0; q < model->output_count; q++)
        outputs = supn_json_push(outputs, supn_errors_to_json(&errors[q]));
    json_t *all =
        json_pack("{ss sI so}", "source", source, "rows", (json_int_t)rows, "outputs", outputs);
    return supn_json_set(model->metadata, "errors", all) ? SUPN_OK : SUPN_FAIL_MEMORY(error);
}

supn_status supn_notes_measure(const supn_dataset *data, supn_error *error) {
    const supn_row_list *list = supn_dataset_measured_rows(data);
    const char *source = list == &data->test_rows         ? "held-out"
                         : list == &data->validation_rows ? "validation"
                                                          : "training";
    supn_errors *errors = calloc(data->model->output_count, sizeof *errors);
    if (!errors)
        return SUPN_FAIL_MEMORY(error);
    supn_status status = supn_errors_of_model(data->model, list, errors, error);
    if (status == SUPN_OK)
        status = supn_notes_set_errors(data->model, source, list->count, errors, error);
    free(errors);
    return status;
}

supn_status supn_notes_record(const supn_dataset *data, const supn_fit_options *options,
                              const char *optimizer, const supn_run *run, supn_error *error) {
    json_t *notes = data->model->metadata;
    if (!data->refitted)
        SUPN_TRY(supn_notes_measure(data, error));
    supn_row_list all = {0};
    const supn_row_list *trained = data->refitted ? &all : &data->training_rows;
    supn_status status = data->refitted ? supn_dataset_all_rows(data, &all, error) : SUPN_OK;
    if (status == SUPN_OK &&
        !(supn_json_set(notes, "provenance",
                        provenance(data, trained->count, options, optimizer, run)) &&
          supn_json_set(notes, "history", supn_history_to_json(&run->history)) &&
          supn_json_set(notes, "fingerprint", supn_fingerprint_json(trained))))
        status = SUPN_FAIL_MEMORY(error);
    free(all.rows);
    return status == SUPN_OK ? supn_review(data, options, error) : status;
}
