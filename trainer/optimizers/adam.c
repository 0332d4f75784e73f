/* Adam (Kingma and Ba, 2015) on all the rows at once, at the SUPN paper's rate. */
#include "optimizers/optimizer.h"

#include <math.h>
#include <stdlib.h>

static const double RATE = 1e-3, MEAN_DECAY = 0.9, SQUARE_DECAY = 0.999, EPSILON = 1e-8;

typedef struct adam {
    const supn_objective *objective;
    size_t steps;
    double *gradient, *mean, *square; /* [P], in `vectors`; the gradient is the current point's */
    double vectors[];
} adam;

static supn_status create(const supn_objective *objective, void **state, supn_error *error) {
    const size_t size = objective->size;
    adam *self = *state = calloc(1, sizeof *self + 3 * size * sizeof *self->vectors);
    if (!self)
        return SUPN_FAIL_MEMORY(error);
    self->objective = objective;
    self->gradient = self->vectors;
    self->mean = self->gradient + size;
    self->square = self->mean + size;
    return SUPN_OK;
}

static supn_status iterate(void *state, double *parameters, supn_step *step, supn_error *error) {
    adam *self = state;
    const supn_objective *objective = self->objective;
    *step = (supn_step){0};
    if (self->steps++ == 0)
        SUPN_TRY(
            supn_objective_gradient(objective, parameters, &step->value, self->gradient, error));
    const double mean_bias = 1 - pow(MEAN_DECAY, (double)self->steps);
    const double square_bias = 1 - pow(SQUARE_DECAY, (double)self->steps);
    for (size_t p = 0; p < objective->size; p++) {
        const double g = self->gradient[p];
        self->mean[p] += (1 - MEAN_DECAY) * (g - self->mean[p]);
        self->square[p] += (1 - SQUARE_DECAY) * (g * g - self->square[p]);
        parameters[p] -=
            RATE * self->mean[p] / mean_bias / (sqrt(self->square[p] / square_bias) + EPSILON);
    }
    return supn_objective_gradient(objective, parameters, &step->value, self->gradient, error);
}

const supn_optimizer supn_optimizer_adam = {
    .name = "adam", .stride = 20, .create = create, .iterate = iterate, .destroy = free};
