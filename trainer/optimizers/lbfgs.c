/* L-BFGS, with a line search for the strong Wolfe conditions (Nocedal and Wright, 3.5). */
#include "optimizers/optimizer.h"
#include "optimizers/secant.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TRIALS = 30 };
static const double DECREASE = 1e-4, FLATNESS = 0.9, EXPANSION = 4;

typedef struct lbfgs {
    const supn_objective *objective;
    supn_secant secant;
    bool started;
    double value;
    double *gradient, *ascent, *trial, *trial_gradient; /* [P], in `vectors` */
    double vectors[];
} lbfgs;

/* The objective at p - length ascent, and its derivative by the length. */
typedef struct probe {
    double length, value, slope;
} probe;

static supn_status create(const supn_objective *objective, void **state, supn_error *error) {
    const size_t size = objective->size;
    lbfgs *self = *state =
        calloc(1, sizeof *self + (4 + SUPN_SECANT_VECTORS) * size * sizeof *self->vectors);
    if (!self)
        return SUPN_FAIL_MEMORY(error);
    self->objective = objective;
    self->gradient = self->vectors;
    self->ascent = self->gradient + size;
    self->trial = self->ascent + size;
    self->trial_gradient = self->trial + size;
    self->secant = (supn_secant){.size = size, .pairs = self->trial_gradient + size};
    return SUPN_OK;
}

/* The minimum of the cubic through two probes, or their middle if that is not well inside. */
static double interpolate(probe a, probe b) {
    const double span = b.length - a.length;
    const double d1 = a.slope + b.slope - 3 * (b.value - a.value) / span;
    const double d2 = copysign(sqrt(d1 * d1 - a.slope * b.slope), span);
    const double back = (b.slope + d2 - d1) / (b.slope - a.slope + 2 * d2);
    return b.length - span * (back > 0.05 && back < 0.95 ? back : 0.5);
}

/* Leaves an acceptable point in self->trial and gives its value, or infinity if it finds none. */
static supn_status search(lbfgs *self, const double *parameters, double *value, supn_error *error) {
    const size_t size = self->objective->size;
    const double slope = -supn_dot(size, self->gradient, self->ascent);
    probe low = {0, self->value, slope}, high = {.length = INFINITY}; /* they bracket a minimum */
    probe now = {.length = self->secant.added ? 1 : fmin(1, 1 / sqrt(-slope))};
    *value = INFINITY;
    for (int i = 0; slope < 0 && i < MOST_TRIALS; i++) {
        supn_combine(size, parameters, -now.length, self->ascent, self->trial);
        SUPN_TRY(supn_objective_gradient(self->objective, self->trial, &now.value,
                                         self->trial_gradient, error));
        now.slope = -supn_dot(size, self->trial_gradient, self->ascent);
        if (!(now.value <= self->value + DECREASE * now.length * slope && now.value < low.value)) {
            high = now;
        } else if (fabs(now.slope) <= -FLATNESS * slope) {
            *value = now.value;
            break;
        } else {
            if (now.slope * (high.length - low.length) >= 0)
                high = low;
            low = now;
        }
        now.length = isinf(high.length) ? EXPANSION * now.length : interpolate(low, high);
    }
    return SUPN_OK;
}

static supn_status iterate(void *state, double *parameters, supn_step *step, supn_error *error) {
    lbfgs *self = state;
    const size_t size = self->objective->size;
    if (!self->started)
        SUPN_TRY(supn_objective_gradient(self->objective, parameters, &self->value, self->gradient,
                                         error));
    self->started = true;
    double value;
    supn_secant_apply(&self->secant, self->gradient, self->ascent);
    SUPN_TRY(search(self, parameters, &value, error));
    if (isinf(value)) { /* forget the pairs, and give up only if steepest descent fails too */
        *step = (supn_step){.value = self->value, .converged = !self->secant.added};
        self->secant.added = 0;
        return SUPN_OK;
    }
    supn_combine(size, self->trial, -1, parameters, self->ascent);
    supn_combine(size, self->trial_gradient, -1, self->gradient, self->gradient);
    supn_secant_add(&self->secant, self->ascent, self->gradient);
    memcpy(parameters, self->trial, size * sizeof *parameters);
    memcpy(self->gradient, self->trial_gradient, size * sizeof *self->gradient);
    self->value = value;
    *step = (supn_step){.value = value};
    return SUPN_OK;
}

const supn_optimizer supn_optimizer_lbfgs = {
    .name = "lbfgs", .stride = 10, .create = create, .iterate = iterate, .destroy = free};
