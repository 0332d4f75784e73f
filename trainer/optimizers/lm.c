/* Levenberg-Marquardt with geodesic acceleration (Transtrum and Sethna, 2012).

   With M = J'WJ + damping D, for the family's diagonal metric D, the velocity is v = -M^-1 J'Wr and
   the acceleration a = -M^-1 J'W f_vv. The step v + a / 2 follows the curved valleys of the loss,
   for one more pass and one more solve. */
#include "optimizers/optimizer.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The damping is measured against the largest diagonal entry of J'WJ. Below the least, rounding in
   that matrix outweighs it; at the most, a step no longer changes the loss. */
static const double FIRST_DAMPING = 1e-2, LEAST_DAMPING = 1e-16, MOST_DAMPING = 1e8;
/* It falls by this after a success, and grows by 2, 4, 8, ... over a run of failures. */
static const double RELAXATION = 3;
/* The largest |a| / |v| at which the second-order path is believed. */
static const double MOST_BEND = 0.75;

typedef struct lm {
    const supn_objective *objective;
    double damping;
    double *gradient, *diagonal, *velocity, *acceleration, *trial, *metric; /* [P], in `vectors` */
    double vectors[];
} lm;

static supn_status create(const supn_objective *objective, void **state, supn_error *error) {
    const size_t size = objective->size;
    lm *self = *state = calloc(1, sizeof *self + 6 * size * sizeof *self->vectors);
    if (!self)
        return SUPN_FAIL_MEMORY(error);
    self->objective = objective;
    self->damping = FIRST_DAMPING;
    self->gradient = self->vectors;
    self->diagonal = self->gradient + size;
    self->velocity = self->diagonal + size;
    self->acceleration = self->velocity + size;
    self->trial = self->acceleration + size;
    self->metric = self->trial + size;
    for (size_t p = 0; p < size; p++)
        self->metric[p] = 1;
    return SUPN_OK;
}

/* Sets self->trial and gives its value, or infinity if this damping yields no step to trust. */
static supn_status try_step(lm *self, const double *parameters, double damping, double *value,
                            supn_error *error) {
    const supn_objective *objective = self->objective;
    const supn_backend *backend = objective->backend;
    double *v = self->velocity, *a = self->acceleration; /* both negated; f_vv is even in v */
    bool definite;
    *value = INFINITY;
    SUPN_TRY(supn_objective_factor(objective, damping, self->metric, &definite, error));
    if (!definite)
        return SUPN_OK;
    memcpy(v, self->gradient, objective->size * sizeof *v);
    SUPN_TRY(backend->solve(objective->state, v, error));
    SUPN_TRY(backend->curvature(objective->state, parameters, v, a, error));
    SUPN_TRY(backend->solve(objective->state, a, error));

    double v_squared = 0, a_squared = 0;
    for (size_t p = 0; p < objective->size; p++) {
        v_squared += self->metric[p] * v[p] * v[p];
        a_squared += self->metric[p] * a[p] * a[p];
        self->trial[p] = parameters[p] - (v[p] + a[p] / 2);
    }
    if (!(a_squared <= MOST_BEND * MOST_BEND * v_squared))
        return SUPN_OK;
    return supn_objective_value(objective, self->trial, value, error);
}

static supn_status iterate(void *state, double *parameters, supn_step *step, supn_error *error) {
    lm *self = state;
    const size_t size = self->objective->size;
    SUPN_TRY(supn_objective_linearise(self->objective, parameters, &step->value, self->gradient,
                                      self->diagonal, error));
    if (self->objective->trainable->metric)
        self->objective->trainable->metric(self->objective->shape, parameters, self->metric);
    double scale = DBL_MIN;
    for (size_t p = 0; p < size; p++)
        scale = fmax(scale, self->diagonal[p]);

    *step = (supn_step){.value = step->value, .converged = true};
    for (int failures = 0; self->damping < MOST_DAMPING; failures++) {
        double value;
        SUPN_TRY(try_step(self, parameters, self->damping * scale, &value, error));
        if (value < step->value) {
            memcpy(parameters, self->trial, size * sizeof *parameters);
            *step = (supn_step){.value = value};
            self->damping = fmax(self->damping / RELAXATION, LEAST_DAMPING);
            break;
        }
        self->damping *= ldexp(2, failures);
    }
    return SUPN_OK;
}

const supn_optimizer supn_optimizer_lm = {.name = "lm",
                                          .needs_normal = true,
                                          .renews = true,
                                          .stride = 1,
                                          .create = create,
                                          .iterate = iterate,
                                          .destroy = free};
