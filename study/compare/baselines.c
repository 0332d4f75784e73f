/* The other families, fitted with the first model's rows, transforms, box and size. */
#include "backends/device.h"
#include "compare/compare.h"
#include "data/lineup.h"
#include "data/marks.h"
#include "metadata.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The largest baseline. An iteration of Levenberg-Marquardt costs rows * parameters^2. */
enum { MOST_PARAMETERS = 1500 };

static double validation_error(const supn_model *polynomial) {
    return supn_metadata_history(polynomial, 0).validation;
}

/* With many inputs a total degree comes in steps too coarse to meet a size, so the hyperbolic cross
 * is tried too. */
static supn_status fit_polynomial(const supn_table *table, const supn_fit_options *given,
                                  supn_model **model, supn_error *error) {
    supn_fit_options options = *given;
    SUPN_TRY(supn_fit(table, &options, model, error));
    if ((*model)->input_count == 1)
        return SUPN_OK;
    supn_model *cross;
    options.index_set = SUPN_FIT_INDEX_SET_HYPERBOLIC;
    const supn_status status = supn_fit(table, &options, &cross, error);
    const bool better = status != SUPN_OK || validation_error(cross) < validation_error(*model);
    supn_model_destroy(better ? *model : cross);
    *model = better ? cross : *model;
    return status;
}

static const struct baseline {
    const char *family;
    supn_status (*fit)(const supn_table *, const supn_fit_options *, supn_model **, supn_error *);
} baselines[SUPN_BASELINE_COUNT] = {{"poly", fit_polynomial}, {"mlp", supn_fit}, {"kan", supn_fit}};

static supn_status fit_family(supn_comparison *comparison, const struct baseline *baseline,
                              const supn_table *table, const supn_fit_options *options,
                              supn_error *error) {
    supn_model *model = NULL;
    supn_error cause;
    const supn_status status = baseline->fit(table, options, &model, &cause);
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
    const supn_model *first = comparison->first;
    const size_t inputs = first->input_count, columns = inputs + first->output_count;
    double domain[2 * SUPN_MAX_INPUTS];
    for (size_t i = 0; i < inputs; i++)
        supn_model_input_range(first, i, &domain[2 * i], &domain[2 * i + 1]);
    supn_lineup lineup =
        supn_lineup_of(inputs, first->output_count, supn_table_column_count(table) > columns);
    for (size_t i = 0; i < columns; i++)
        supn_lineup_add_transform(&lineup, i,
                                  i < inputs ? supn_input_mapping(&first->inputs[i])
                                             : supn_output_mapping(&first->outputs[i - inputs]));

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
        options.family = baselines[f].family;
        status = fit_family(comparison, &baselines[f], table, &options, error);
    }
    free(lineup.transforms.data);
    return status;
}

/* Reads a file that the provenance names, with the same values missing as in the fit. */
static supn_status read_recorded(const supn_entry *entry, const char *path, supn_table **table,
                                 supn_error *error) {
    if (!path || strcmp(path, "standard input") == 0 || strcmp(path, "-") == 0)
        return SUPN_FAIL(error, SUPN_ERROR_INPUT,
                         "%s names no training table; give the baselines one with --train",
                         entry->name);
    const supn_status status = supn_table_read(path, table, error);
    if (status != SUPN_OK)
        supn_error_prefix(error,
                          "the baselines need %s's training rows (see --train): ", entry->name);
    return status == SUPN_OK ? supn_marks_apply(entry->model, *table, error) : status;
}

/* One baseline may fail with a warning, but a wrong device would fail them all. */
static supn_status check_device(const char *name, supn_error *error) {
    supn_device device;
    const supn_status status = supn_device_open(name, 0, &device, error);
    supn_device_close(&device);
    return status;
}

/* Says what the baselines are fitted to, and where that falls short of the first model. */
static supn_status announce(supn_comparison *comparison, const supn_table *table, size_t parameters,
                            supn_error *error) {
    const char *name = comparison->entries->name;
    const size_t wanted = supn_model_parameter_count(comparison->first);
    SUPN_TRY(supn_compare_say(
        comparison, SUPN_FIT_NOTE, error, "Baselines of about %zu parameters are fitted to %s, %s.",
        parameters, supn_table_origin(table),
        comparison->options.train ? "the training table given"
                                  : "which the first model's provenance names"));
    if (supn_metadata_provenance(comparison->first).refitted)
        SUPN_TRY(supn_compare_say(
            comparison, SUPN_FIT_NOTE, error,
            "They hold some of its rows out, while %s was refitted on all of its own.", name));
    if (parameters == wanted)
        return SUPN_OK;
    return supn_compare_say(
        comparison, SUPN_FIT_WARNING, error,
        "the baselines are capped at %zu parameters to keep their training short, while %s has %zu",
        parameters, name, wanted);
}

typedef struct sources {
    supn_table *table, *outputs_from; /* those that were read here */
    supn_compared_rows rows;
} sources;

static supn_status read_and_fit(supn_comparison *comparison, sources *read, supn_error *error) {
    const supn_compare_options *options = &comparison->options;
    const supn_entry *first = comparison->entries;
    const supn_provenance recorded = supn_metadata_provenance(first->model);
    SUPN_TRY(check_device(options->device, error));
    if (!options->train)
        SUPN_TRY(read_recorded(first, recorded.table, &read->table, error));
    if (!options->train && !options->train_outputs_from && recorded.outputs_from)
        SUPN_TRY(read_recorded(first, recorded.outputs_from, &read->outputs_from, error));
    const supn_table *table = read->table ? read->table : options->train;
    SUPN_TRY(supn_compare_gather(
        comparison, table, read->outputs_from ? read->outputs_from : options->train_outputs_from,
        true, &read->rows, error));
    const size_t parameters = fmin(supn_model_parameter_count(first->model), MOST_PARAMETERS);
    SUPN_TRY(announce(comparison, table, parameters, error));
    return fit_families(comparison, read->rows.table, parameters, error);
}

supn_status supn_compare_fit_baselines(supn_comparison *comparison, supn_error *error) {
    sources read = {0};
    const supn_status status = read_and_fit(comparison, &read, error);
    supn_compare_rows_destroy(&read.rows);
    supn_table_destroy(read.table);
    supn_table_destroy(read.outputs_from);
    return status;
}
