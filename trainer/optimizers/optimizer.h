/* An optimizer only takes steps. Validation, the best parameters, history and stopping belong to
   the driver (descent/descent.h). */
#ifndef SUPN_TRAINER_OPTIMIZERS_OPTIMIZER_H
#define SUPN_TRAINER_OPTIMIZERS_OPTIMIZER_H

#include "optimizers/objective.h"

typedef struct supn_step {
    double value;     /* of the objective, at the parameters that `iterate` left */
    bool converged;   /* further iterations would be in vain */
    bool preliminary; /* part of a burn-in, which does not count as an iteration */
} supn_step;

typedef struct supn_optimizer {
    const char *name;
    bool needs_normal; /* whether it linearises, factors and solves */
    bool renews;       /* whether the driver warms it up and restarts it (descent/descent.h) */
    size_t stride;     /* iterations from one validation to the next; at least 1 */
    /* The objective must outlive the state. The caller destroys the state either way. */
    supn_status (*create)(const supn_objective *objective, void **state, supn_error *error);
    /* Moves parameters[P], which the caller leaves alone between calls. */
    supn_status (*iterate)(void *state, double *parameters, supn_step *step, supn_error *error);
    void (*destroy)(void *state);
    /* Where the state keeps its damping, for an optimizer that has one; otherwise NULL. */
    double *(*damping)(void *state);
} supn_optimizer;

extern const supn_optimizer supn_optimizer_lm, supn_optimizer_trust_region, supn_optimizer_adam,
    supn_optimizer_lbfgs;
/* A variant of lm for a caller that keeps the last iterate. It never raises the loss, and sharpens
   neurons later. */
extern const supn_optimizer supn_optimizer_lm_cautious;

#endif
