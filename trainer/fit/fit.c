/* From a table and options to a fit that is ready, and on to the way of fitting they ask for. */
#include "choice.h"
#include "clock.h"
#include "families/index_choice.h"
#include "fit/fitting.h"
#include "kernels/blas.h"
#include "machine.h"

#include <math.h>
#include <omp.h>
#include <supn/choices.h>

enum { MOST_THREADS = 4096 };

/* What the checks after training take, and so a time limit leaves for them. */
static const double CLOSING_SECONDS_PER_CELL = 1.5e-7;

static const char *const starts[] = {"random", "constructive", "constructive-max"};

const char *supn_fit_init_name(size_t position) {
    return position < SUPN_LENGTH(starts) ? starts[position] : NULL;
}

static const supn_fit_options defaults = {.size = sizeof defaults, .degree = -1};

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

static supn_status check_size(const supn_fit_options *options, supn_error *error) {
    if ((size_t)options->index_set > SUPN_FIT_INDEX_SET_ADAPTIVE)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "unknown index set %d",
                         (int)options->index_set);
    if (options->depth > SUPN_MAX_DEPTH)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "depth %zu is above the limit of %d",
                         options->depth, SUPN_MAX_DEPTH);
    if (options->width > SUPN_MAX_PARAMETERS || options->parameters > SUPN_MAX_PARAMETERS)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "the size is above the limit of %d parameters",
                         SUPN_MAX_PARAMETERS);
    if (options->degree > SUPN_MAX_DEGREE)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "degree %d is above the limit of %d",
                         options->degree, SUPN_MAX_DEGREE);
    return SUPN_OK;
}

/* Looks up the names in the options, and refuses what the family has no use for. */
static supn_status choose_method(supn_fitting *fit, supn_error *error) {
    const supn_fit_options *options = &fit->options;
    SUPN_TRY(supn_families_find(options->family, &fit->family, error));
    SUPN_TRY(supn_optimizers_find(options->optimizer, &fit->optimizer, error));
    size_t start = 0;
    SUPN_TRY(supn_choose("start", options->init, starts, SUPN_LENGTH(starts), &start, error));
    fit->start = (supn_start)start;
    SUPN_TRY(supn_metric_find_bounded(options->metric, &fit->metric, error));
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
                {fit->start != SUPN_START_RANDOM, family->trainable == &supn_trainable_supn,
                 "constructive start"}};
    for (size_t i = 0; i < SUPN_LENGTH(uses); i++)
        if (uses[i].given && !uses[i].applies)
            return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "the family %s has no %s",
                             family->trainable->family->name, uses[i].what);
    return SUPN_OK;
}

/* The ranks on one machine take its GPUs in turn. */
static supn_status open_device(supn_fitting *fit, supn_error *error) {
    size_t place;
    SUPN_TRY(supn_ranks_place(fit->ranks, supn_machine_identity(), &place, error));
    return supn_device_open(fit->options.device, place, &fit->device, error);
}

/* Makes sure that the ranks, and the checkpoint, are all of this one fit. */
static supn_status identify(supn_fitting *fit, supn_error *error) {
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

/* Whether the options leave a SUPN's size open, and the least they allow can be factorised. */
static bool is_searched(const supn_fitting *fit) {
    const supn_fit_options *options = &fit->options;
    const bool ruled = options->degree >= 0 && options->index_set != SUPN_FIT_INDEX_SET_ADAPTIVE;
    if (fit->family->trainable != &supn_trainable_supn || fit->start != SUPN_START_RANDOM ||
        fit->optimizer->optimizer != &supn_optimizer_lm || options->iterations ||
        options->parameters || (options->width && ruled))
        return false;
    const supn_samples *rows = &fit->data.training;
    const size_t terms = ruled
                             ? supn_index_rule_count(supn_index_choice_rule(options->index_set),
                                                     rows->inputs, (unsigned)options->degree, NULL)
                             : rows->inputs + 1;
    return fmax(options->width, 1) * (terms + rows->outputs) <= SUPN_MOST_FACTORISED;
}

static supn_status fit_table(supn_fitting *fit, const supn_table *table, supn_error *error) {
    supn_fit_options *options = &fit->options;
    if (!options->threads)
        options->threads = (size_t)omp_get_max_threads();
    /* The search plans by the threads, and all ranks must plan alike. */
    if (fit->ranks)
        options->threads =
            (size_t)supn_ranks_first(fit->ranks, fmin(options->threads, MOST_THREADS + 1));
    SUPN_TRY(check_options(options, error));
    SUPN_TRY(choose_method(fit, error));
    SUPN_TRY(check_size(options, error));
    SUPN_TRY(open_device(fit, error));
    SUPN_TRY(supn_dataset_create(table, options, &fit->data, error));
    SUPN_TRY(identify(fit, error));
    const double cells = (double)fit->data.training.rows * fit->data.training.inputs;
    options->seconds -= fmin(CLOSING_SECONDS_PER_CELL * cells, options->seconds / 2);
    if (is_searched(fit))
        return supn_fitting_searched(fit, error);
    if (options->index_set == SUPN_FIT_INDEX_SET_ADAPTIVE)
        return SUPN_FAIL(
            error, SUPN_ERROR_ARGUMENT,
            "an adaptive index set is grown by the search, which takes no count of iterations or "
            "parameters, no other optimizer or start, and no width in the thousands; limit it with "
            "a time");
    return supn_fitting_single(fit, error);
}

supn_status supn_fit_with_effort(const supn_table *table, const supn_fit_options *options,
                                 double effort, supn_model **model, supn_error *error) {
    supn_fitting fit = {.options = defaults, .began = supn_clock(), .effort = effort};
    *model = NULL;
    SUPN_TRY(supn_options_adopt(&fit.options, sizeof fit.options, options, error));
    supn_ranks ranks;
    supn_checkpoint checkpoint = {0};
    fit.ranks = supn_ranks_start(fit.options.communicator, &ranks);
    fit.checkpoint = fit.options.checkpoint ? &checkpoint : NULL;
    supn_blas_begin();
    const supn_status status = supn_ranks_agree(fit.ranks, fit_table(&fit, table, error), error);
    supn_blas_end();
    supn_checkpoint_close(&checkpoint);
    if (status == SUPN_OK) {
        *model = fit.data.model;
        fit.data.model = NULL;
    }
    supn_device_close(&fit.device);
    supn_dataset_destroy(&fit.data);
    return status;
}

supn_status supn_fit(const supn_table *table, const supn_fit_options *options, supn_model **model,
                     supn_error *error) {
    return supn_fit_with_effort(table, options, 1, model, error);
}
