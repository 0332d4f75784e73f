/* A single fit: shape -> start -> parameters -> part. */
#include "clock.h"
#include "direct/constructive.h"
#include "direct/polynomial.h"
#include "fit/fitting.h"
#include "fit/notes.h"
#include "fit/sizing.h"
#include "message.h"
#include "trust/spikes.h"

#include <math.h>
#include <stdlib.h>

static const double CONSTRUCTIVE_SLACK = 1e-3;

typedef struct single {
    const supn_fitting *fit;
    const supn_optimizer_entry *optimizer; /* the fit's, unless the shape is too large for it */
    supn_shape shape;
    supn_schedule schedule;
    double *parameters;
    const char *solver; /* what found them */
    supn_run run;
} single;

static bool observe(const supn_run *run, const double *best, void *context) {
    (void)best;
    const single *self = context;
    const supn_fitting *fit = self->fit;
    const supn_schedule *schedule = &self->schedule;
    const size_t done = run->latest.iteration;
    const double seconds = run->latest.seconds;
    double left = done ? seconds / done * (double)(schedule->iterations - done) : NAN;
    if (schedule->seconds > 0)
        left = fmin(left, fmax(schedule->seconds - seconds, 0));
    const supn_fit_progress progress = {done, seconds, left, run->best.training,
                                        run->best.validation};
    return fit->options.progress(&progress, fit->options.context) != 0;
}

static supn_schedule plan_schedule(single *self) {
    const supn_fitting *fit = self->fit;
    const double spent = supn_clock() - fit->began;
    const supn_fit_options *options = &fit->options;
    const size_t chosen = options->seconds > 0
                              ? SIZE_MAX
                              : supn_sizing_iterations(fit->family, self->optimizer, &self->shape,
                                                       fit->data.training.rows);
    return (supn_schedule){
        .optimizer = self->optimizer->optimizer,
        .backend = fit->device.backend,
        .threads = options->threads,
        .iterations = options->iterations ? options->iterations : chosen,
        .patience = options->iterations || options->seconds > 0 ? 0 : self->optimizer->patience,
        .seconds = options->seconds > 0
                       ? fmax(supn_ranks_first(fit->ranks, options->seconds - spent), 1e-9)
                       : 0,
        .observe = options->progress ? observe : NULL,
        .context = self,
        .ranks = fit->ranks};
}

/* Adds one part that serves all the outputs. */
static supn_status add_part(const single *self, const supn_family *family, supn_error *error) {
    supn_model *model = self->fit->data.model;
    size_t outputs[SUPN_MAX_OUTPUTS];
    for (size_t q = 0; q < self->shape.outputs; q++)
        outputs[q] = q;
    SUPN_TRY(supn_model_add_part(model, family, &self->shape, outputs, self->parameters, error));
    return supn_model_check(model, error);
}

/* Levenberg-Marquardt would only creep towards the polynomial that this gives at once. */
static supn_status solve_polynomial(single *self, supn_error *error) {
    const supn_fitting *fit = self->fit;
    const double began = supn_clock();
    const supn_dataset *data = &fit->data;
    const size_t threads = fit->options.threads;
    supn_record record = {.validation = NAN};
    SUPN_TRY(supn_polynomial_solve(fit->device.backend, &self->shape, &data->training, threads,
                                   self->parameters, &self->solver, error));
    SUPN_TRY(supn_polynomial_error(fit->device.backend, &self->shape, &data->training, threads,
                                   self->parameters, &record.training, error));
    if (data->validation.rows)
        SUPN_TRY(supn_polynomial_error(fit->device.backend, &self->shape, &data->validation,
                                       threads, self->parameters, &record.validation, error));
    record.seconds = supn_clock() - began;
    self->run = (supn_run){.latest = record, .best = record, .stop = SUPN_STOP_CONVERGED};
    supn_history_add(&self->run.history, record);
    supn_message(&fit->options, SUPN_FIT_NOTE, "method:  %s", self->solver);
    return SUPN_OK;
}

static supn_status avoid_factorising(single *self, supn_error *error) {
    const supn_fitting *fit = self->fit;
    const size_t size = fit->family->trainable->family->parameter_count(&self->shape);
    if (!self->optimizer->optimizer->needs_normal || size <= SUPN_MOST_FACTORISED)
        return SUPN_OK;
    supn_message(&fit->options, SUPN_FIT_NOTE,
                 "method:  lbfgs, since lm factorises at most %d parameters", SUPN_MOST_FACTORISED);
    return supn_optimizers_find("lbfgs", &self->optimizer, error);
}

static supn_status train(single *self, supn_error *error) {
    const supn_fitting *fit = self->fit;
    const supn_trainable *trainable = fit->family->trainable;
    const supn_dataset *data = &fit->data;
    const bool kaiming = self->optimizer->kaiming && trainable->start_kaiming;
    (kaiming ? trainable->start_kaiming
             : trainable->start)(&self->shape, &(supn_random){fit->options.seed}, self->parameters);
    if (fit->start != SUPN_START_RANDOM) {
        const supn_construction how = {
            .sense = fit->start == SUPN_START_CONSTRUCTIVE ? SUPN_SENSE_L2 : SUPN_SENSE_LINF,
            .slack = CONSTRUCTIVE_SLACK,
            .threads = fit->options.threads};
        SUPN_TRY(supn_construct(&self->shape, &data->training, how, self->parameters, error));
    }
    const supn_problem problem = {.trainable = trainable,
                                  .shape = &self->shape,
                                  .training = &data->training,
                                  .validation = data->validation.rows ? &data->validation : NULL};
    self->schedule = plan_schedule(self);
    self->schedule.checkpoint = fit->checkpoint;
    self->solver = self->schedule.optimizer->name;
    return supn_train(&problem, &self->schedule, self->parameters, &self->run, error);
}

/* Takes further iterations, so it gives way to the user's limits and to the paper's recipe. */
static supn_status suppress_spikes(single *self, supn_error *error) {
    const supn_fitting *fit = self->fit;
    const supn_fit_options *options = &fit->options;
    const supn_stop stop = self->run.stop;
    if (self->schedule.optimizer != &supn_optimizer_lm || !fit->data.validation.rows ||
        stop == SUPN_STOP_REQUESTED || stop == SUPN_STOP_TIME ||
        (stop == SUPN_STOP_ITERATIONS && options->iterations))
        return SUPN_OK;
    const supn_schedule schedule = plan_schedule(self);
    return supn_spikes_suppress(&fit->data, options, fit->family->trainable, &schedule, error);
}

static supn_status size_and_train(single *self, supn_error *error) {
    const supn_fitting *fit = self->fit;
    const supn_fit_options *options = &fit->options;
    SUPN_TRY(supn_sizing_shape(fit->family, &fit->data, options, &self->shape, error));

    SUPN_TRY(avoid_factorising(self, error));

    const supn_family *family = fit->family->trainable->family;
    self->parameters = calloc(family->parameter_count(&self->shape), sizeof(double));
    if (!self->parameters)
        return SUPN_FAIL_MEMORY(error);
    const bool direct =
        family == &supn_family_poly && self->optimizer->optimizer == &supn_optimizer_lm;
    SUPN_TRY(direct ? solve_polynomial(self, error) : train(self, error));
    SUPN_TRY(add_part(self, family, error));
    if (!direct)
        SUPN_TRY(suppress_spikes(self, error));
    return supn_notes_record(&fit->data, options, self->solver, &self->run, error);
}

supn_status supn_fitting_single(supn_fitting *fit, supn_error *error) {
    single self = {.fit = fit, .optimizer = fit->optimizer};
    const supn_status status = size_and_train(&self, error);
    free(self.parameters);
    supn_index_set_destroy(&self.shape.indices);
    return status;
}
