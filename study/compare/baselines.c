/* The other families, fitted with the first model's rows, transforms, box and size. */
#include "backends/device.h"
#include "compare/compare.h"
#include "data/lineup.h"

#include <stdlib.h>
#include <string.h>

/* An iteration of LM costs rows * parameters^2. */
enum { MOST_PARAMETERS = 1500 };

static supn_status fit_family(supn_comparison *comparison, const supn_table *table,
                              const supn_fit_options *options, supn_error *error) {
    supn_model *model = NULL;
    supn_error cause;
    const supn_status status = supn_fit(table, options, &model, &cause);
    if (status == SUPN_ERROR_MEMORY)
        return SUPN_FAIL_MEMORY(error);
    if (status != SUPN_OK)
        return supn_compare_say(comparison, SUPN_FIT_WARNING, error, "no %s baseline: %s",
                                options->family, cause.message);
    supn_text name = {0};
    supn_text_printf(&name, "%s baseline", options->family);
    comparison->entries[comparison->count++] =
        (supn_entry){.name = name.data, .model = model, .baseline = model};
    return name.failed ? SUPN_FAIL_MEMORY(error) : SUPN_OK;
}

static supn_status fit_families(supn_comparison *comparison, const supn_table *table,
                                size_t parameters, supn_error *error) {
    static const char *const families[SUPN_BASELINE_COUNT] = {"poly", "mlp", "kan"};
    const supn_model *first = comparison->first;
    const size_t inputs = first->input_count, columns = inputs + first->output_count;
    double domain[2 * SUPN_MAX_INPUTS];
    for (size_t i = 0; i < inputs; i++)
        supn_model_input_range(first, i, &domain[2 * i], &domain[2 * i + 1]);
    supn_lineup lineup =
        supn_lineup_of(inputs, first->output_count, supn_table_column_count(table) > columns);
    for (size_t i = 0; i < columns; i++)
        if ((i < inputs ? first->inputs[i].transform : first->outputs[i - inputs].transform) ==
            SUPN_TRANSFORM_LOG)
            supn_lineup_add_log(&lineup, i);

    supn_fit_options options;
    supn_fit_options_init(&options, sizeof options);
    options.domain = domain;
    options.domain_count = inputs;
    options.parameters = parameters;
    options.iterations = comparison->options.iterations;
    options.threads = comparison->options.threads;
    options.device = comparison->options.device;
    options.command = comparison->options.command;
    supn_status status = supn_lineup_apply(&lineup, &options, error);
    for (size_t f = 0; status == SUPN_OK && f < SUPN_BASELINE_COUNT; f++) {
        options.family = families[f];
        status = fit_family(comparison, table, &options, error);
    }
    free(lineup.log.data);
    return status;
}

static supn_status read_recorded_table(const supn_entry *entry, supn_table **table,
                                       supn_error *error) {
    const char *path = json_string_value(
        json_object_get(json_object_get(entry->model->notes, "provenance"), "table"));
    if (!path || strcmp(path, "-") == 0)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                         "%s names no training table; give the baselines one with --train",
                         entry->name);
    const supn_status status = supn_table_read(path, table, error);
    if (status != SUPN_OK)
        supn_error_prefix(error,
                          "the baselines need %s's training rows (see --train): ", entry->name);
    return status;
}

/* One baseline may fail with a warning, but a wrong device would fail them all. */
static supn_status check_device(const char *name, supn_error *error) {
    supn_device device;
    const supn_status status = supn_device_open(name, 0, &device, error);
    supn_device_close(&device);
    return status;
}

supn_status supn_compare_fit_baselines(supn_comparison *comparison, supn_error *error) {
    const supn_compare_options *options = &comparison->options;
    const size_t wanted = supn_model_parameter_count(comparison->first);
    const size_t parameters = wanted < MOST_PARAMETERS ? wanted : MOST_PARAMETERS;
    SUPN_TRY(check_device(options->device, error));
    supn_table *recorded = NULL;
    if (!options->train)
        SUPN_TRY(read_recorded_table(comparison->entries, &recorded, error));
    const supn_table *table = recorded ? recorded : options->train;
    supn_compared_rows rows = {0};
    supn_status status =
        supn_compare_gather(comparison, table, options->train_outputs_from, true, &rows, error);
    if (status == SUPN_OK)
        status = supn_compare_say(comparison, SUPN_FIT_NOTE, error,
                                  "Baselines of about %zu parameters are fitted to %s, %s.",
                                  parameters, supn_table_origin(table),
                                  recorded ? "which the first model's provenance names"
                                           : "the training table given");
    if (status == SUPN_OK && parameters < wanted)
        status = supn_compare_say(comparison, SUPN_FIT_WARNING, error,
                                  "the baselines are capped at %zu parameters to keep their "
                                  "training short, while %s has %zu",
                                  parameters, comparison->entries->name, wanted);
    if (status == SUPN_OK)
        status = fit_families(comparison, rows.table, parameters, error);
    supn_compare_rows_destroy(&rows);
    supn_table_destroy(recorded);
    return status;
}
