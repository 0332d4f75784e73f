/* table -> samples -> shape -> parameters -> model */
#include "backends/device.h"
#include "choice.h"
#include "clock.h"
#include "direct/constructive.h"
#include "direct/polynomial.h"
#include "families/families.h"
#include "message.h"
#include "metrics.h"
#include "notes.h"
#include "optimizers/optimizers.h"
#include "search/search.h"
#include "search/searched_fit.h"
#include "sizing.h"
#include "trust/spikes.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

enum { MOST_THREADS = 4096, MOST_FACTORISED = 6000 };

static const double CONSTRUCTIVE_SLACK = 1e-3;
/* What the checks after training take, and so a time limit leaves for them. */
static const double CLOSING_SECONDS_PER_CELL = 1.5e-7;

enum { INIT_RANDOM, INIT_CONSTRUCTIVE, INIT_CONSTRUCTIVE_MAX };
static const char *const inits[] = {"random", "constructive", "constructive-max"};

static const supn_fit_options defaults = {.size = sizeof defaults, .degree = -1};

typedef struct fitting {
    supn_fit_options options;
    const supn_family_entry *family;
    const supn_optimizer_entry *optimizer;
    size_t init;
    supn_metric metric;
    supn_device device;
    supn_dataset data;
    supn_shape shape;
    supn_schedule schedule;
    double *parameters;
    const char *solver; /* what found them */
    supn_run run;
    supn_ranks *ranks;           /* or NULL */
    supn_checkpoint *checkpoint; /* or NULL */
} fitting;

void supn_fit_options_init(supn_fit_options *options, size_t size) {
    supn_options_export(options, size, &defaults, sizeof defaults);
}

static supn_status check_options(const supn_fit_options *options, supn_error *error) {
    if (!(options->seconds >= 0))
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "the time cannot be negative");
    if (!(options->tolerance >= 0 && isfinite(options->tolerance)))
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT,
                         "the tolerance must be finite and not negative");
    if (options->threads > MOST_THREADS)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "%zu threads are more than the limit of %d",
                         options->threads, MOST_THREADS);
    if (options->resume && !options->checkpoint)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "there is no checkpoint to resume; name one");
    if (options->seed > INT64_MAX) /* the model file could not record it */
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "the seed must be below 2^63");
    return SUPN_OK;
}

/* Looks up the names in the options, and refuses what the family has no use for. */
static supn_status choose_method(fitting *fit, supn_error *error) {
    const supn_fit_options *options = &fit->options;
    SUPN_TRY(supn_families_find(options->family, &fit->family, error));
    SUPN_TRY(supn_optimizers_find(options->optimizer, &fit->optimizer, error));
    SUPN_TRY(supn_choose("start", options->init, inits, SUPN_LENGTH(inits), &fit->init, error));
    SUPN_TRY(supn_metric_find(options->metric, &fit->metric, error));
    const supn_family_entry *family = fit->family;
    const struct {
        bool given, applies;
        const char *what;
    } uses[] = {{options->width > 0, family->has_width, "width"},
                {options->depth > 0, family->depth > 0, "depth"},
                {options->degree >= 0, family->has_indices, "degree"},
                {options->index_set != SUPN_FIT_INDEX_SET_AUTO, family->has_indices, "index set"},
                {options->index_set == SUPN_FIT_INDEX_SET_ADAPTIVE,
                 family->trainable == &supn_trainable_supn, "adaptive index set"},
                {fit->init != INIT_RANDOM, family->trainable == &supn_trainable_supn,
                 "constructive start"}};
    for (size_t i = 0; i < SUPN_LENGTH(uses); i++)
        if (uses[i].given && !uses[i].applies)
            return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "the family %s has no %s",
                             family->trainable->family->name, uses[i].what);
    return SUPN_OK;
}

static bool observe(const supn_run *run, const double *best, void *context) {
    (void)best;
    const fitting *fit = context;
    const supn_schedule *schedule = &fit->schedule;
    const size_t done = run->latest.iteration;
    const double seconds = run->latest.seconds;
    double left = done ? seconds / done * (double)(schedule->iterations - done) : NAN;
    if (schedule->seconds > 0)
        left = fmin(left, fmax(schedule->seconds - seconds, 0));
    const supn_fit_progress progress = {done, seconds, left, run->best.training,
                                        run->best.validation};
    return fit->options.progress(&progress, fit->options.context) != 0;
}

/* `spent` is the time that went into preparing the data. */
static supn_schedule plan_schedule(fitting *fit, double spent) {
    const supn_fit_options *options = &fit->options;
    const size_t chosen = options->seconds > 0
                              ? SIZE_MAX
                              : supn_sizing_iterations(fit->family, fit->optimizer, &fit->shape,
                                                       fit->data.training.rows);
    return (supn_schedule){
        .optimizer = fit->optimizer->optimizer,
        .backend = fit->device.backend,
        .threads = options->threads,
        .iterations = options->iterations ? options->iterations : chosen,
        .patience = options->iterations || options->seconds > 0 ? 0 : fit->optimizer->patience,
        .seconds = options->seconds > 0
                       ? fmax(supn_ranks_first(fit->ranks, options->seconds - spent), 1e-9)
                       : 0,
        .observe = options->progress ? observe : NULL,
        .context = fit,
        .ranks = fit->ranks};
}

/* Adds one part that serves all the outputs. */
static supn_status add_part(const fitting *fit, const supn_family *family, supn_error *error) {
    size_t outputs[SUPN_MAX_OUTPUTS];
    for (size_t q = 0; q < fit->shape.outputs; q++)
        outputs[q] = q;
    SUPN_TRY(
        supn_model_add_part(fit->data.model, family, &fit->shape, outputs, fit->parameters, error));
    return supn_model_check(fit->data.model, error);
}

/* Levenberg-Marquardt would only creep towards the polynomial that this gives at once. */
static supn_status solve_polynomial(fitting *fit, supn_error *error) {
    const double began = supn_clock();
    const supn_dataset *data = &fit->data;
    const size_t threads = fit->options.threads;
    supn_record record = {.validation = NAN};
    SUPN_TRY(supn_polynomial_solve(fit->device.backend, &fit->shape, &data->training, threads,
                                   fit->parameters, &fit->solver, error));
    SUPN_TRY(supn_polynomial_error(fit->device.backend, &fit->shape, &data->training, threads,
                                   fit->parameters, &record.training, error));
    if (data->validation.rows)
        SUPN_TRY(supn_polynomial_error(fit->device.backend, &fit->shape, &data->validation, threads,
                                       fit->parameters, &record.validation, error));
    record.seconds = supn_clock() - began;
    fit->run = (supn_run){.latest = record, .best = record, .stop = SUPN_STOP_CONVERGED};
    supn_history_add(&fit->run.history, record);
    supn_message(&fit->options, SUPN_FIT_NOTE, "method:  %s", fit->solver);
    return SUPN_OK;
}

/* Past this size a factorisation takes longer than hundreds of passes, and gigabytes. */
static supn_status avoid_factorising(fitting *fit, supn_error *error) {
    const size_t size = fit->family->trainable->family->parameter_count(&fit->shape);
    if (!fit->optimizer->optimizer->needs_normal || size <= MOST_FACTORISED)
        return SUPN_OK;
    supn_message(&fit->options, SUPN_FIT_NOTE,
                 "method:  lbfgs, since lm factorises at most %d parameters", MOST_FACTORISED);
    return supn_optimizers_find("lbfgs", &fit->optimizer, error);
}

static supn_status train(fitting *fit, double began, supn_error *error) {
    const supn_trainable *trainable = fit->family->trainable;
    const supn_dataset *data = &fit->data;
    const bool kaiming = fit->optimizer->kaiming && trainable->start_kaiming;
    (kaiming ? trainable->start_kaiming
             : trainable->start)(&fit->shape, &(supn_random){fit->options.seed}, fit->parameters);
    if (fit->init != INIT_RANDOM) {
        const supn_construction how = {.sense = fit->init == INIT_CONSTRUCTIVE ? SUPN_SENSE_L2
                                                                               : SUPN_SENSE_LINF,
                                       .slack = CONSTRUCTIVE_SLACK,
                                       .threads = fit->options.threads};
        SUPN_TRY(supn_construct(&fit->shape, &data->training, how, fit->parameters, error));
    }
    const supn_problem problem = {.trainable = trainable,
                                  .shape = &fit->shape,
                                  .training = &data->training,
                                  .validation = data->validation.rows ? &data->validation : NULL};
    fit->schedule = plan_schedule(fit, supn_clock() - began);
    fit->schedule.checkpoint = fit->checkpoint;
    fit->solver = fit->schedule.optimizer->name;
    return supn_train(&problem, &fit->schedule, fit->parameters, &fit->run, error);
}

/* Takes further iterations, so it gives way to the user's limits and to the paper's recipe. */
static supn_status suppress_spikes(fitting *fit, double began, supn_error *error) {
    const supn_fit_options *options = &fit->options;
    const supn_stop stop = fit->run.stop;
    if (fit->schedule.optimizer != &supn_optimizer_lm || !fit->data.validation.rows ||
        stop == SUPN_STOP_REQUESTED || stop == SUPN_STOP_TIME ||
        (stop == SUPN_STOP_ITERATIONS && options->iterations))
        return SUPN_OK;
    const supn_schedule schedule = plan_schedule(fit, supn_clock() - began);
    return supn_spikes_suppress(&fit->data, options, fit->family->trainable, &schedule, error);
}

/* Makes sure that the ranks, and the checkpoint, are all of this one fit. */
static supn_status identify(fitting *fit, supn_error *error) {
    const supn_fit_options *options = &fit->options;
    if (!fit->ranks && !fit->checkpoint)
        return SUPN_OK;
    const supn_identity identity = supn_identity_of(&fit->data, options);
    SUPN_TRY(supn_ranks_match(fit->ranks, identity.data, "rows", error));
    SUPN_TRY(supn_ranks_match(fit->ranks, identity.options, "options", error));
    if (!fit->checkpoint)
        return SUPN_OK;
    return supn_checkpoint_open(options, identity, fit->ranks, fit->checkpoint, error);
}

static supn_status fit_table(fitting *fit, const supn_table *table, supn_error *error) {
    const double began = supn_clock();
    supn_fit_options *options = &fit->options;
    if (!options->threads)
        options->threads = (size_t)omp_get_max_threads();
    /* The search plans by the threads, and all ranks must plan alike. */
    if (fit->ranks)
        options->threads =
            (size_t)supn_ranks_first(fit->ranks, fmin(options->threads, MOST_THREADS + 1));
    SUPN_TRY(check_options(options, error));
    SUPN_TRY(choose_method(fit, error));
    SUPN_TRY(supn_device_open(options->device, fit->ranks ? fit->ranks->communicator.rank : 0,
                              &fit->device, error));
    SUPN_TRY(supn_dataset_create(table, options, &fit->data, error));
    SUPN_TRY(identify(fit, error));
    const double cells = (double)fit->data.training.rows * fit->data.training.inputs;
    options->seconds -= fmin(CLOSING_SECONDS_PER_CELL * cells, options->seconds / 2);
    if (fit->family->trainable == &supn_trainable_supn && fit->init == INIT_RANDOM &&
        fit->optimizer->optimizer == &supn_optimizer_lm && supn_search_applies(options))
        return supn_searched_fit(&fit->data, fit->device.backend, options, fit->metric, fit->ranks,
                                 fit->checkpoint, began, error);
    if (options->index_set == SUPN_FIT_INDEX_SET_ADAPTIVE)
        return SUPN_FAIL(
            error, SUPN_ERROR_ARGUMENT,
            "an adaptive index set is grown by the search, which takes no count of iterations or "
            "parameters, and no other optimizer or start; limit it with a time");
    SUPN_TRY(supn_sizing_shape(fit->family, &fit->data, options, &fit->shape, error));

    SUPN_TRY(avoid_factorising(fit, error));

    const supn_family *family = fit->family->trainable->family;
    fit->parameters = calloc(family->parameter_count(&fit->shape), sizeof(double));
    if (!fit->parameters)
        return SUPN_FAIL_MEMORY(error);
    const bool direct =
        family == &supn_family_poly && fit->optimizer->optimizer == &supn_optimizer_lm;
    SUPN_TRY(direct ? solve_polynomial(fit, error) : train(fit, began, error));
    SUPN_TRY(add_part(fit, family, error));
    if (!direct)
        SUPN_TRY(suppress_spikes(fit, began, error));
    return supn_notes_record(&fit->data, options, fit->solver, &fit->run, error);
}

supn_status supn_fit(const supn_table *table, const supn_fit_options *options, supn_model **model,
                     supn_error *error) {
    fitting fit = {.options = defaults};
    *model = NULL;
    SUPN_TRY(supn_options_adopt(&fit.options, sizeof fit.options, options, error));
    supn_ranks ranks;
    supn_checkpoint checkpoint = {0};
    fit.ranks = supn_ranks_start(fit.options.communicator, &ranks);
    fit.checkpoint = fit.options.checkpoint ? &checkpoint : NULL;
    const supn_status status = supn_ranks_agree(fit.ranks, fit_table(&fit, table, error), error);
    supn_checkpoint_close(&checkpoint);
    if (status == SUPN_OK) {
        *model = fit.data.model;
        fit.data.model = NULL;
    }
    supn_device_close(&fit.device);
    free(fit.parameters);
    supn_index_set_destroy(&fit.shape.indices);
    supn_dataset_destroy(&fit.data);
    return status;
}
