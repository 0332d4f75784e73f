#include "box.h"
#include "data/lineup.h"
#include "data/metrics.h"
#include "fit/fitting.h"
#include "fit/record.h"
#include "random.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <supn/function.h>

enum { FIRST_ROWS = 200, ROWS_PER_INPUT = 50, LEAST_CALLS = 100, FULL_EFFORT_ROWS = 4000 };
static const supn_function_options defaults = {.size = sizeof defaults, .most_calls = 20000};

typedef struct sampler {
    supn_function_options options;
    supn_fit_options fit; /* for each round */
    supn_reporter caller;
    supn_metric metric;
    size_t columns, rows;
    double *values;      /* [most_calls][columns] */
    double *misfit;      /* [most_calls]: of the rows of the last test */
    supn_errors *errors; /* [outputs] */
    supn_lineup lineup;
    supn_random random;
    supn_model *model;
    bool stopped;
} sampler;

void supn_function_options_init(supn_function_options *options, size_t size) {
    supn_options_export(options, size, &defaults, sizeof defaults);
}

static supn_input axis(const sampler *s, size_t i) {
    const bool is_log = s->options.log && s->options.log[i];
    return (supn_input){NULL, s->options.domain[2 * i], s->options.domain[2 * i + 1],
                        is_log ? SUPN_TRANSFORM_LOG : SUPN_TRANSFORM_NONE, 0};
}

/* Calls the function within `reach` of the row `near` in each scaled input, or of the middle for
   SUPN_NOT_FOUND. A point beyond the box is moved onto it, since the faces are where a model is
   worst. */
static supn_status add_row(sampler *s, size_t near, double reach, supn_error *error) {
    double *row = s->values + s->rows++ * s->columns;
    for (size_t i = 0; i < s->options.inputs; i++) {
        const supn_input input = axis(s, i);
        const double t = (near == SUPN_NOT_FOUND
                              ? 0
                              : supn_input_to_unit(&input, s->values[near * s->columns + i])) +
                         supn_random_uniform(&s->random, -reach, reach);
        row[i] = supn_input_from_unit(&input, fmin(fmax(t, -1), 1));
    }
    bool valid = s->options.function(row, row + s->options.inputs, s->options.context) == 0;
    for (size_t c = s->options.inputs; c < s->columns; c++)
        valid = valid && isfinite(row[c]);
    if (!valid)
        return SUPN_FAIL(
            error, SUPN_ERROR_INPUT,
            "the function failed, or was not finite, in call %zu, where the first input is %s",
            s->rows, supn_number_format(row[0]).text);
    return SUPN_OK;
}

static supn_status add_scattered(sampler *s, size_t count, supn_error *error) {
    for (size_t k = 0; k < count; k++)
        SUPN_TRY(add_row(s, SUPN_NOT_FOUND, 1 + 0.05 / s->options.inputs, error));
    return SUPN_OK;
}

/* Around rows of the last test, each drawn in proportion to its squared error. */
static supn_status add_focused(sampler *s, size_t first, size_t count, supn_error *error) {
    const size_t tested = s->rows - first;
    const double reach = 2 * pow(tested, -1.0 / s->options.inputs);
    double total = 0, passed = 0;
    for (size_t k = 0; k < tested; k++)
        total += s->misfit[k];
    for (size_t j = 0, k = 0; j < count; j++) {
        while (k + 1 < tested && passed + s->misfit[k] < (j + 0.5) / count * total)
            passed += s->misfit[k++];
        SUPN_TRY(add_row(s, first + k, reach, error));
    }
    return SUPN_OK;
}

/* While rows are few it is they that limit the error, so the search gets less of its budget. */
static supn_status fit_rows(sampler *s, bool last, supn_error *error) {
    const double effort = last ? 1 : fmin(1, (double)s->rows / FULL_EFFORT_ROWS);
    supn_table *table;
    SUPN_TRY(supn_table_create(s->rows, s->columns, s->values, s->options.names, "function", &table,
                               error));
    supn_model_destroy(s->model);
    const supn_status status = supn_fit_with_effort(table, &s->fit, effort, &s->model, error);
    supn_table_destroy(table);
    return status;
}

/* Sets the errors and the misfits of the rows from `first` on. */
static supn_status test_rows(sampler *s, size_t first, supn_error *error) {
    const size_t count = s->rows - first, inputs = s->options.inputs, outputs = s->options.outputs;
    double *predicted = calloc((outputs + 2) * count, sizeof *predicted);
    supn_evaluator *evaluator = NULL;
    const supn_status status =
        predicted ? supn_evaluator_create(s->model, 0, SUPN_OUTSIDE_CLAMP, &evaluator, error)
                  : SUPN_FAIL_MEMORY(error);
    for (size_t k = 0; k < count && status == SUPN_OK; k++) {
        supn_evaluator_run(evaluator, s->values + (first + k) * s->columns, predicted + k * outputs,
                           NULL, NULL);
        s->misfit[k] = 0;
    }
    for (size_t q = 0; q < outputs && status == SUPN_OK; q++) {
        const supn_output *output = &s->model->outputs[q];
        double *y = predicted + outputs * count, *p = y + count;
        for (size_t k = 0; k < count; k++) {
            y[k] = s->values[(first + k) * s->columns + inputs + q];
            p[k] = predicted[k * outputs + q];
            s->misfit[k] +=
                pow(supn_output_to_unit(output, p[k]) - supn_output_to_unit(output, y[k]), 2);
        }
        s->errors[q] = supn_errors_measure(count, y, p, supn_output_mapping(output));
    }
    supn_evaluator_destroy(evaluator);
    free(predicted);
    return status;
}

static supn_status find_misses(const sampler *s, supn_findings *misses, supn_error *error) {
    for (size_t q = 0; q < s->options.outputs; q++) {
        const double reached = supn_errors_get(&s->errors[q], s->metric);
        if (reached <= s->options.tolerance)
            continue;
        supn_text text = {0};
        supn_text_printf(&text,
                         "'%s' misses the tolerance of %g after %zu calls: its %s error is %.3g",
                         s->model->outputs[q].name, s->options.tolerance, s->rows,
                         supn_metric_name(s->metric), reached);
        SUPN_TRY(supn_findings_add(misses, "tolerance", &text, error));
    }
    return SUPN_OK;
}

/* Replaces the fit's own verdict, whose rows crowd where the function is hard. */
static supn_status record(sampler *s, size_t tested, bool *met, supn_error *error) {
    supn_findings misses = {0};
    supn_metadata_remove_findings(s->model, "tolerance");
    supn_status status = find_misses(s, &misses, error);
    if (status == SUPN_OK)
        status = supn_record_findings(s->model, &misses, &s->caller, error);
    *met = misses.count == 0;
    supn_findings_destroy(&misses);
    SUPN_TRY(status);

    supn_provenance provenance = supn_metadata_provenance(s->model);
    provenance.refitted = false;
    provenance.calls = s->rows;
    SUPN_TRY(supn_metadata_set_provenance(s->model, &provenance, error));
    SUPN_TRY(supn_metadata_set_errors(
        s->model, (supn_error_basis){.source = "held-out", .rows = tested}, s->errors, error));
    return supn_metadata_set_tolerance_met(s->model, *met, error);
}

static supn_status check(const sampler *s, supn_error *error) {
    const supn_function_options *o = &s->options;
    if (!o->function || !o->domain || !(o->tolerance > 0) || o->most_calls < LEAST_CALLS)
        return SUPN_FAIL(
            error, SUPN_ERROR_ARGUMENT,
            "a function, a domain, a positive tolerance and at least %d calls are needed",
            LEAST_CALLS);
    if (o->inputs < 1 || o->inputs > SUPN_MAX_INPUTS || o->outputs < 1 ||
        o->outputs > SUPN_MAX_OUTPUTS)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                         "a model has 1 to %d inputs and 1 to %d outputs", SUPN_MAX_INPUTS,
                         SUPN_MAX_OUTPUTS);
    for (size_t i = 0; i < o->inputs; i++) {
        char numbered[32];
        snprintf(numbered, sizeof numbered, "column%zu", i + 1);
        SUPN_TRY(supn_box_check_range(o->domain + 2 * i, axis(s, i).transform,
                                      o->names && o->names[i] ? o->names[i] : numbered, error));
    }
    return SUPN_OK;
}

/* A round's fit reports through these two, so that a request to stop ends the later rounds too. */

static void relay_message(supn_fit_message kind, const char *line, void *context) {
    supn_message(&((sampler *)context)->caller, kind, "%s", line);
}

static int relay_progress(const supn_fit_progress *progress, void *context) {
    sampler *s = context;
    s->stopped |= s->caller.progress && s->caller.progress(progress, s->caller.context) != 0;
    return s->stopped;
}

static supn_status prepare(sampler *s, supn_error *error) {
    const supn_function_options *o = &s->options;
    supn_fit_options_init(&s->fit, sizeof s->fit);
    SUPN_TRY(supn_options_adopt(&s->fit, sizeof s->fit, o->fit, error));
    SUPN_TRY(supn_metric_find_bounded(s->fit.metric, &s->metric, error));
    SUPN_TRY(check(s, error));
    s->columns = o->inputs + o->outputs;
    s->random.state = s->fit.seed;
    s->values = calloc(o->most_calls, (s->columns + 1) * sizeof *s->values);
    s->errors = calloc(o->outputs, sizeof *s->errors);
    s->lineup = supn_lineup_of(o->inputs, o->outputs, false);
    for (size_t c = 0; c < s->columns && o->log; c++)
        if (o->log[c])
            supn_lineup_add_transform(&s->lineup, c,
                                      (supn_mapping){.transform = SUPN_TRANSFORM_LOG});
    if (!s->values || !s->errors)
        return SUPN_FAIL_MEMORY(error);
    s->misfit = s->values + o->most_calls * s->columns;
    s->caller = supn_data_options_of(&s->fit).reporter;
    s->fit.message = relay_message;
    s->fit.progress = relay_progress;
    s->fit.context = s;
    s->fit.validation = NULL;
    s->fit.checkpoint = NULL; /* it belongs to one table, and each round has another */
    s->fit.resume = 0;
    s->fit.domain = o->domain;
    s->fit.domain_count = o->inputs;
    s->fit.tolerance = o->tolerance;
    return supn_lineup_apply(&s->lineup, &s->fit, error);
}

static bool stopped_anywhere(const sampler *s) {
    supn_ranks ranks;
    return supn_ranks_any(supn_ranks_start(s->fit.communicator, &ranks), s->stopped);
}

/* Each round adds half as many rows again in its test, and as many around the errors. */
static supn_status run_rounds(sampler *s, supn_error *error) {
    SUPN_TRY(prepare(s, error));
    const size_t most = s->options.most_calls;
    SUPN_TRY(
        add_scattered(s, fmin(FIRST_ROWS + ROWS_PER_INPUT * s->options.inputs, 0.6 * most), error));
    for (;;) {
        const size_t first = s->rows, tested = fmin(fmax(0.5 * first, FIRST_ROWS), most - first);
        const size_t left = most - first - tested;
        const bool last = left < FIRST_ROWS;
        bool met;
        SUPN_TRY(fit_rows(s, last, error));
        SUPN_TRY(add_scattered(s, tested, error));
        SUPN_TRY(test_rows(s, first, error));
        SUPN_TRY(record(s, tested, &met, error));
        if (met || last || stopped_anywhere(s))
            return SUPN_OK;
        SUPN_TRY(add_focused(s, first, fmin(0.5 * first, 0.5 * left), error));
    }
}

supn_status supn_fit_function(const supn_function_options *options, supn_model **model,
                              supn_error *error) {
    sampler s = {.options = defaults};
    *model = NULL;
    SUPN_TRY(supn_options_adopt(&s.options, sizeof s.options, options, error));
    const supn_status status = run_rounds(&s, error);
    if (status == SUPN_OK)
        *model = s.model;
    else
        supn_model_destroy(s.model);
    free(s.values);
    free(s.errors);
    free(s.lineup.transforms.data);
    return status;
}
