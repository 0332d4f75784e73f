#include "trust/review.h"

#include "data/metrics.h"
#include "json.h"
#include "trust/coverage.h"
#include "trust/findings.h"
#include "trust/holes.h"
#include "trust/noise.h"
#include "trust/outliers.h"
#include "trust/spikes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct review {
    const supn_dataset *data;
    const supn_fit_options *options;
    supn_metric metric;
    supn_residuals residuals;
    supn_noise *noise; /* [outputs] */
} review;

/* The least error that the noise allows, by the metric: no largest error is below the RMS one. */
static double noise_floor(const review *self, size_t q) {
    const supn_output *output = &self->data->model->outputs[q];
    const supn_samples *samples = &self->residuals.samples;
    const double rms = self->noise[q].rms;
    double low = INFINITY, high = -INFINITY;
    for (size_t k = 0; k < samples->rows; k++) {
        low = fmin(low, samples->v[q * samples->rows + k]);
        high = fmax(high, samples->v[q * samples->rows + k]);
    }
    if (self->metric != SUPN_METRIC_RELATIVE)
        return self->metric == SUPN_METRIC_RMS ? rms : rms / (high - low);
    const double size =
        fmax(fabs(supn_output_from_unit(output, low)), fabs(supn_output_from_unit(output, high)));
    return rms * output->scale / (output->transform == SUPN_TRANSFORM_LOG ? 1 : size);
}

static bool reaches_zero(const supn_row_list *list, size_t column) {
    double min = INFINITY, max = -INFINITY;
    supn_rows_extend_range(list, column, &min, &max);
    return min <= 0 && max >= 0;
}

static void advise(const review *self, size_t q, double reached, supn_text *text) {
    const supn_fit_options *options = self->options;
    const supn_model *model = self->data->model;
    const char *source = self->noise[q].source;
    const double least = fmin(noise_floor(self, q), reached);
    const bool fixed =
        options->width || options->degree >= 0 || options->parameters || options->iterations;
    if (self->metric == SUPN_METRIC_RELATIVE &&
        reaches_zero(&self->residuals.list, model->input_count + q))
        supn_text_puts(
            text, "It reaches zero, where no relative error is small: use the metric max or rms");
    else if (source && least > options->tolerance && strcmp(source, "neighbours") != 0)
        supn_text_printf(text,
                         "The tolerance is unreachable: the table's %s put a noise floor at about "
                         "%.2g. Ask for more than that, or supply more precise values",
                         strcmp(source, "repeats") == 0 ? "repeated points" : "rounded values",
                         least);
    else if (source && least > options->tolerance)
        supn_text_printf(text,
                         "The tolerance looks unreachable: neighbouring rows show a noise floor of "
                         "about %.2g. Ask for more than that; or, if the values are exact, %s",
                         least,
                         fixed ? "try a larger model or more rows" : "add rows or allow more time");
    else if (fixed)
        supn_text_puts(text, "Leave the size and the iterations open, or raise them");
    else
        supn_text_puts(
            text,
            "Allow more time, add rows where the output changes fastest, or raise the tolerance");
}

static supn_status judge_tolerance(const review *self, supn_error *error) {
    supn_model *model = self->data->model;
    const char *metric = supn_metric_name(self->metric);
    bool met = true;
    for (size_t q = 0; q < model->output_count; q++) {
        const double recorded = supn_model_recorded_error(model, q, metric);
        const double reached = isnan(recorded) ? INFINITY : recorded;
        if (reached <= self->options->tolerance)
            continue;
        met = false;
        supn_text text = {0};
        supn_text_printf(&text, "'%s' misses the tolerance of %g: its %s error is %.3g. ",
                         model->outputs[q].name, self->options->tolerance, metric, reached);
        advise(self, q, reached, &text);
        SUPN_TRY(supn_finding_add(model, self->options, "tolerance", &text, error));
    }
    if (met && !self->data->validation.rows) {
        met = false;
        supn_text text = {0};
        supn_text_puts(&text, "the tolerance cannot be confirmed without held-out rows: add rows, "
                              "or a validation table");
        SUPN_TRY(supn_finding_add(model, self->options, "tolerance", &text, error));
    }
    return supn_json_set(model->metadata, "tolerance_met", json_boolean(met))
               ? SUPN_OK
               : SUPN_FAIL_MEMORY(error);
}

static supn_status examine(review *self, supn_error *error) {
    supn_model *model = self->data->model;
    const supn_fit_options *options = self->options;
    SUPN_TRY(supn_metric_find_bounded(options->metric, &self->metric, error));
    SUPN_TRY(supn_residuals_gather(self->data, &self->residuals, error));
    SUPN_TRY(supn_coverage_report(model, options, &self->residuals.samples, error));
    SUPN_TRY(supn_holes_report(self->data, options, error));
    SUPN_TRY(supn_outliers_report(model, options, &self->residuals, error));
    SUPN_TRY(supn_spikes_report(self->data, options, error));
    SUPN_TRY(supn_noise_estimate(model, &self->residuals, self->noise, error));
    json_t *floors = json_array();
    for (size_t q = 0; q < model->output_count; q++)
        floors = supn_json_push(floors, json_pack("{sf ss*}", "rms", self->noise[q].rms, "source",
                                                  self->noise[q].source));
    if (!supn_json_set(model->metadata, "noise", floors))
        return SUPN_FAIL_MEMORY(error);
    return options->tolerance > 0 ? judge_tolerance(self, error) : SUPN_OK;
}

supn_status supn_review(const supn_dataset *data, const supn_fit_options *options,
                        supn_error *error) {
    review self = {.data = data,
                   .options = options,
                   .noise = calloc(data->model->output_count, sizeof *self.noise)};
    const supn_status status = self.noise ? examine(&self, error) : SUPN_FAIL_MEMORY(error);
    supn_residuals_destroy(&self.residuals);
    free(self.noise);
    return status;
}

int supn_fit_missed_tolerance(const supn_model *model) {
    return json_is_false(json_object_get(model->metadata, "tolerance_met"));
}
