#include "train.h"

#include "clock.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct driver {
    const supn_problem *problem;
    const supn_schedule *schedule;
    supn_run *run;
    supn_objective objective;
    void *optimizer;
    double *current, *best; /* [P] */
    double began, last_duration;
    double best_score, milestone_score; /* a milestone is a best that gained 1 % on the last one */
    size_t milestone;
} driver;

const char *supn_stop_name(supn_stop stop) {
    static const char *const names[] = {
        [SUPN_STOP_ITERATIONS] = "iterations", [SUPN_STOP_TIME] = "time",
        [SUPN_STOP_CONVERGED] = "converged",   [SUPN_STOP_STALLED] = "stalled",
        [SUPN_STOP_REQUESTED] = "interrupted",
    };
    return names[stop];
}

static double rms(const driver *self, double loss) {
    return sqrt(2 * (loss < 0 ? 0 : loss) / self->problem->shape->outputs);
}

/* Takes note of the current parameters, at which the objective is `value`. */
static supn_status record(driver *self, size_t iteration, double value, supn_error *error) {
    const supn_objective *objective = &self->objective;
    supn_run *run = self->run;
    double validation = NAN;
    if (self->problem->validation)
        SUPN_TRY(objective->backend->loss(objective->state, SUPN_ROWS_VALIDATION, self->current,
                                          &validation, error));
    const double seconds = supn_clock() - self->began;
    self->last_duration = seconds - run->latest.seconds;
    run->latest = (supn_record){
        .iteration = iteration,
        .seconds = seconds,
        .training = rms(self, value - supn_objective_penalty(objective, self->current)),
        .validation = rms(self, validation)};
    supn_history_add(&run->history, run->latest);

    const double score = rms(self, self->problem->validation ? validation : value);
    if (iteration == 0 || score < self->best_score) {
        self->best_score = score;
        run->best = run->latest;
        memcpy(self->best, self->current, objective->size * sizeof *self->best);
    }
    if (iteration == 0 || score < 0.99 * self->milestone_score) {
        self->milestone_score = score;
        self->milestone = iteration;
    }
    return SUPN_OK;
}

static bool should_stop(const driver *self, bool converged, supn_stop *stop) {
    const supn_schedule *schedule = self->schedule;
    const supn_record *latest = &self->run->latest;
    if (schedule->observe && schedule->observe(self->run, self->best, schedule->context))
        *stop = SUPN_STOP_REQUESTED;
    else if (converged)
        *stop = SUPN_STOP_CONVERGED;
    else if (latest->iteration >= schedule->iterations)
        *stop = SUPN_STOP_ITERATIONS;
    else if (schedule->patience && latest->iteration - self->milestone >= schedule->patience)
        *stop = SUPN_STOP_STALLED;
    else if (schedule->seconds > 0 && latest->seconds + self->last_duration / 2 > schedule->seconds)
        *stop = SUPN_STOP_TIME; /* now is nearer to the limit than the next iteration's end */
    else
        return false;
    return true;
}

static supn_status drive(driver *self, supn_error *error) {
    const supn_schedule *schedule = self->schedule;
    const supn_optimizer *optimizer = schedule->optimizer;
    SUPN_TRY(supn_objective_create(self->problem, schedule->backend, schedule->threads,
                                   optimizer->needs_normal, &self->objective, error));
    SUPN_TRY(optimizer->create(&self->objective, &self->optimizer, error));
    self->current = malloc(self->objective.size * sizeof *self->current);
    if (!self->current)
        return SUPN_FAIL_MEMORY(error);
    memcpy(self->current, self->best, self->objective.size * sizeof *self->current);

    supn_step step = {0};
    SUPN_TRY(supn_objective_value(&self->objective, self->current, &step.value, error));
    for (size_t iteration = 0;; iteration++) {
        SUPN_TRY(record(self, iteration, step.value, error));
        if (should_stop(self, step.converged, &self->run->stop))
            return SUPN_OK;
        SUPN_TRY(optimizer->iterate(self->optimizer, self->current, &step, error));
    }
}

supn_status supn_train(const supn_problem *problem, const supn_schedule *schedule,
                       double *parameters, supn_run *run, supn_error *error) {
    *run = (supn_run){0};
    driver self = {.problem = problem,
                   .schedule = schedule,
                   .run = run,
                   .best = parameters,
                   .began = supn_clock()};
    const supn_status status = drive(&self, error);
    if (self.optimizer)
        schedule->optimizer->destroy(self.optimizer);
    supn_objective_destroy(&self.objective);
    free(self.current);
    return status;
}
