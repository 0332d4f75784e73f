/* table -> samples -> shape -> parameters -> model */
#include "clock.h"
#include "families/families.h"
#include "notes.h"
#include "optimizers/optimizers.h"
#include "sizing.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

enum { MOST_THREADS = 4096 };

static const supn_fit_options defaults = {.size = sizeof defaults, .degree = -1};

typedef struct fitting {
    supn_fit_options options;
    const supn_family_entry *family;
    const supn_optimizer_entry *optimizer;
    supn_dataset data;
    supn_shape shape;
    supn_schedule schedule;
    double *parameters;
} fitting;

void supn_fit_options_init(supn_fit_options *options, size_t size) {
    supn_options_export(options, size, &defaults, sizeof defaults);
}

static supn_status check_options(const supn_fit_options *options, supn_error *error) {
    if (!(options->seconds >= 0))
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "the time cannot be negative");
    if (options->threads > MOST_THREADS)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "%zu threads are more than the limit of %d",
                         options->threads, MOST_THREADS);
    if (options->seed > INT64_MAX) /* the model file could not record it */
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "the seed must be below 2^63");
    return SUPN_OK;
}

/* Looks up the names in the options, and refuses what the family has no use for. */
static supn_status choose_method(fitting *fit, supn_error *error) {
    const supn_fit_options *options = &fit->options;
    SUPN_TRY(supn_families_find(options->family, &fit->family, error));
    SUPN_TRY(supn_optimizers_find(options->optimizer, &fit->optimizer, error));
    const supn_family_entry *family = fit->family;
    const struct {
        bool given, applies;
        const char *what;
    } uses[] = {{options->width > 0, family->has_width, "width"},
                {options->depth > 0, family->depth > 0, "depth"},
                {options->degree >= 0, family->has_indices, "degree"},
                {options->index_set != SUPN_FIT_INDEX_SET_AUTO, family->has_indices, "index set"}};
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
        .backend = &supn_backend_cpu,
        .threads = options->threads ? options->threads : (size_t)omp_get_max_threads(),
        .iterations = options->iterations ? options->iterations : chosen,
        .patience = options->iterations || options->seconds > 0 ? 0 : fit->optimizer->patience,
        .seconds = options->seconds > 0 ? fmax(options->seconds - spent, 1e-9) : 0,
        .observe = options->progress ? observe : NULL,
        .context = fit};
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

static supn_status fit_table(fitting *fit, const supn_table *table, supn_error *error) {
    const double began = supn_clock();
    const supn_fit_options *options = &fit->options;
    supn_dataset *data = &fit->data;
    SUPN_TRY(check_options(options, error));
    SUPN_TRY(choose_method(fit, error));
    const supn_trainable *trainable = fit->family->trainable;
    SUPN_TRY(supn_dataset_create(table, options, data, error));
    SUPN_TRY(supn_sizing_shape(&data->training, options, &fit->shape, error));

    fit->parameters = calloc(trainable->family->parameter_count(&fit->shape), sizeof(double));
    if (!fit->parameters)
        return SUPN_FAIL_MEMORY(error);
    trainable->start(&fit->shape, &(supn_random){options->seed}, fit->parameters);

    const supn_problem problem = {.trainable = trainable,
                                  .shape = &fit->shape,
                                  .training = &data->training,
                                  .validation = data->validation.rows ? &data->validation : NULL};
    supn_run run;
    fit->schedule = plan_schedule(fit, supn_clock() - began);
    SUPN_TRY(supn_train(&problem, &fit->schedule, fit->parameters, &run, error));
    SUPN_TRY(add_part(fit, trainable->family, error));
    return supn_notes_record(data, options, &fit->schedule, &run, error);
}

supn_status supn_fit(const supn_table *table, const supn_fit_options *options, supn_model **model,
                     supn_error *error) {
    fitting fit = {.options = defaults};
    *model = NULL;
    SUPN_TRY(supn_options_adopt(&fit.options, sizeof fit.options, options, error));
    const supn_status status = fit_table(&fit, table, error);
    if (status == SUPN_OK) {
        *model = fit.data.model;
        fit.data.model = NULL;
    }
    free(fit.parameters);
    supn_index_set_destroy(&fit.shape.indices);
    supn_dataset_destroy(&fit.data);
    return status;
}
