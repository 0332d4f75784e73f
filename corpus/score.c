#include "score.h"

#include "clock.h"
#include "fit/fitting.h"
#include "text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* The least ratios of a column's largest value to its least positive one, at which an input and an
 * output count as spanning decades. Such a column also has most of its values in the lowest part of
 * its range, which is this fraction of it, unless its ratio is vast. */
static const double INPUT_RATIO = 10, OUTPUT_RATIO = 1000, LOWEST_PART = 0.25, VAST_RATIO = 1e9;
/* An output with more than this fraction of zeros is a switch, and is scored as it is. */
static const double MOST_ZEROS = 0.25;
/* A polynomial has at most so many terms, and no more than half as many as there are rows. */
enum { MOST_TERMS = 1000 };

typedef struct column_spread {
    double min, max, least_positive;
    double zeros, low; /* fractions of the rows: at 0, and in the lowest part of the range */
} column_spread;

static column_spread spread_of(const supn_table *table, size_t column) {
    const double *x = supn_table_column_values(table, column);
    const size_t rows = supn_table_row_count(table);
    column_spread spread = {.min = INFINITY, .max = -INFINITY, .least_positive = INFINITY};
    for (size_t k = 0; k < rows; k++) {
        spread.min = fmin(spread.min, x[k]);
        spread.max = fmax(spread.max, x[k]);
        spread.least_positive = fmin(spread.least_positive, x[k] > 0 ? x[k] : INFINITY);
    }
    for (size_t k = 0; k < rows; k++) {
        spread.zeros += x[k] == 0 ? 1.0 / rows : 0;
        spread.low += x[k] < spread.min + LOWEST_PART * (spread.max - spread.min) ? 1.0 / rows : 0;
    }
    return spread;
}

static bool spans_decades(column_spread spread, double ratio) {
    return spread.min >= 0 && spread.zeros <= MOST_ZEROS &&
           spread.max >= (spread.low >= 0.5 ? ratio : VAST_RATIO) * spread.least_positive;
}

/* The model's error on the truth, under the mapping. */
static supn_status measure(const corpus_trial *trial, const supn_model *model, supn_mapping mapping,
                           double *rms, supn_error *error) {
    const size_t rows = supn_table_row_count(trial->truth);
    double *predicted = calloc(rows, sizeof *predicted), x[SUPN_MAX_INPUTS];
    if (!predicted)
        return SUPN_FAIL_MEMORY(error);
    supn_evaluator *evaluator = NULL;
    const supn_status status =
        supn_evaluator_create(model, 0, SUPN_OUTSIDE_CLAMP, &evaluator, error);
    for (size_t k = 0; k < rows && status == SUPN_OK; k++) {
        for (size_t i = 0; i < trial->inputs; i++)
            x[i] = supn_table_column_values(trial->truth, i)[k];
        supn_evaluator_run(evaluator, x, &predicted[k], NULL, NULL);
    }
    const double *wanted = supn_table_column_values(trial->truth, trial->inputs);
    *rms = supn_errors_measure(rows, wanted, predicted, mapping).rms;
    supn_evaluator_destroy(evaluator);
    free(predicted);
    return status;
}

/* `options` has the family, the degree and the transforms. */
static supn_status fit(const corpus_trial *trial, corpus_settings settings,
                       supn_fit_options options, supn_model **model, supn_error *error) {
    char inputs[32], output[32];
    snprintf(inputs, sizeof inputs, "1-%zu", trial->inputs);
    snprintf(output, sizeof output, "%zu", trial->inputs + 1);
    options.size = sizeof options;
    options.inputs = inputs;
    options.outputs = output;
    options.seed = settings.seed;
    options.threads = settings.threads;
    return supn_fit_with_effort(trial->rows, &options, settings.effort, model, error);
}

typedef struct peer {
    const char *name, *family;
    int degree;
    bool trained; /* it does not interpolate */
} peer;

/* The peer takes the logarithm of each input that spans decades, as a table's user would. */
static supn_status fit_peer(const corpus_trial *trial, corpus_settings settings, peer rival,
                            const char *output_transform, supn_model **model, supn_error *error) {
    supn_text list = {0};
    for (size_t i = 0; i < trial->inputs; i++) {
        const column_spread spread = spread_of(trial->rows, i);
        supn_text_printf(&list, "%zu=%s,", i + 1,
                         spread.min > 0 && spans_decades(spread, INPUT_RATIO) ? "log" : "none");
    }
    supn_text_printf(&list, "%zu=%s", trial->inputs + 1, output_transform);
    /* With a validation table, even the same one, a fit holds out none of its rows. */
    const supn_fit_options options = {.family = rival.family,
                                      .degree = rival.degree,
                                      .transform = list.data,
                                      .validation = rival.trained ? trial->rows : NULL};
    const supn_status status =
        list.failed ? SUPN_FAIL_MEMORY(error) : fit(trial, settings, options, model, error);
    free(list.data);
    return status;
}

/* Makes the rival the score's peer, if it beats the one so far. */
static supn_status try_peer(const corpus_trial *trial, corpus_settings settings, peer rival,
                            supn_mapping space, corpus_score *score, supn_error *error) {
    const double min = spread_of(trial->rows, trial->inputs).min;
    const char *const transforms[] = {"none", min > 0 ? "log" : "asinh"};
    for (size_t k = 0; k < (min >= 0 ? 2 : 1); k++) {
        supn_model *model = NULL;
        double rms = NAN;
        SUPN_TRY(fit_peer(trial, settings, rival, transforms[k], &model, error));
        const supn_status status = measure(trial, model, space, &rms, error);
        supn_model_destroy(model);
        SUPN_TRY(status);
        if (!score->peer || rms < score->peer_error) {
            score->peer = rival.name;
            score->peer_error = rms;
        }
    }
    return SUPN_OK;
}

static supn_status try_polynomials(const corpus_trial *trial, corpus_settings settings,
                                   supn_mapping space, corpus_score *score, supn_error *error) {
    const double most = fmin(supn_table_row_count(trial->rows) / 2.0, MOST_TERMS);
    size_t terms = trial->inputs + 1;
    for (int degree = 1; degree == 1 || terms <= most; degree++) {
        SUPN_TRY(
            try_peer(trial, settings, (peer){"poly", "poly", degree, true}, space, score, error));
        terms = terms * (trial->inputs + degree + 1) / (degree + 1);
    }
    return SUPN_OK;
}

static supn_status score_peers(const corpus_trial *trial, corpus_settings settings,
                               supn_mapping space, corpus_score *score, supn_error *error) {
    const supn_status status =
        try_peer(trial, settings, (peer){"linear", "spline", 1, false}, space, score, error);
    if (status == SUPN_ERROR_INPUT) /* the rows form no grid */
        return try_polynomials(trial, settings, space, score, error);
    SUPN_TRY(status);
    return try_peer(trial, settings, (peer){"cubic", "spline", 3, false}, space, score, error);
}

supn_status corpus_score_trial(const corpus_trial *trial, corpus_settings settings,
                               corpus_score *score, supn_error *error) {
    const column_spread output = spread_of(trial->rows, trial->inputs);
    *score = (corpus_score){.logarithmic = spans_decades(output, OUTPUT_RATIO)};
    /* At this scale asinh is the logarithm for the table's values, and stays finite for zero. */
    const supn_mapping space = {score->logarithmic ? SUPN_TRANSFORM_ASINH : SUPN_TRANSFORM_NONE,
                                output.least_positive};
    supn_model *model;
    const double began = supn_clock();
    SUPN_TRY(fit(trial, settings, (supn_fit_options){.degree = -1}, &model, error));
    score->seconds = supn_clock() - began;
    score->parameters = supn_model_parameter_count(model);
    score->printed = supn_model_recorded_error(model, 0, "rms");
    supn_status status = measure(trial, model, space, &score->error, error);
    if (status == SUPN_OK)
        status = measure(trial, model, supn_output_mapping(model->outputs), &score->actual, error);
    supn_model_destroy(model);
    return status == SUPN_OK ? score_peers(trial, settings, space, score, error) : status;
}
