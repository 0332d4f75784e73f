/* The SUPN paper's recipe: a burn-in by Adam, then trust-region Newton steps with exact
   Hessian-vector products. Steihaug-Toint conjugate gradients solve each subproblem, preconditioned
   by L-BFGS, and the radius is measured in the preconditioner's norm. The constants are the paper's
   and those of ROL, which it used. */
#include "optimizers/optimizer.h"
#include "optimizers/secant.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BURN_IN = 5000, BURN_IN_RUN = 100, MOST_CG_STEPS = 500 };
static const double LEAST_GRADIENT = 1e-6, LEAST_STEP = 5e-5;
static const double CG_ABSOLUTE = 1e-4, CG_RELATIVE = 1e-2;
/* Thresholds on the ratio of a step's actual gain to its predicted gain: to accept the step, and to
   widen the region. */
static const double ACCEPT = 0.05, TRUST = 0.9;
static const double FIRST_RADIUS = 1, LEAST_RADIUS = 1e-14, GROWTH = 2.5, SHRINKAGE = 0.25;

typedef struct trust_region {
    const supn_objective *objective;
    void *adam;
    size_t burnt;
    supn_secant secant;
    double value, radius;
    /* [P], in `vectors`. Within a subproblem the residual is -(g + A step), for the Hessian A. */
    double *gradient, *step, *residual, *direction, *product, *trial;
    double vectors[];
} trust_region;

typedef struct proposal {
    double gain, length; /* of the step: by the quadratic model, and in the preconditioner's norm */
} proposal;

static supn_status create(const supn_objective *objective, void **state, supn_error *error) {
    const size_t size = objective->size;
    trust_region *self = *state =
        calloc(1, sizeof *self + (6 + SUPN_SECANT_VECTORS) * size * sizeof *self->vectors);
    if (!self)
        return SUPN_FAIL_MEMORY(error);
    self->objective = objective;
    self->radius = FIRST_RADIUS;
    self->gradient = self->vectors;
    self->step = self->gradient + size;
    self->residual = self->step + size;
    self->direction = self->residual + size;
    self->product = self->direction + size;
    self->trial = self->product + size;
    self->secant = (supn_secant){.size = size, .pairs = self->trial + size};
    return supn_optimizer_adam.create(objective, &self->adam, error);
}

static void destroy(void *state) {
    trust_region *self = state;
    supn_optimizer_adam.destroy(self->adam);
    free(self);
}

static double norm(size_t size, const double *x) {
    return sqrt(supn_dot(size, x, x));
}

/* Sets self->step. The inner products ss, sd and dd of the step and the direction in the
   preconditioner's norm follow by recurrence (Conn, Gould and Toint, Trust-Region Methods, 7.5). */
static supn_status propose(trust_region *self, const double *parameters, proposal *result,
                           supn_error *error) {
    const size_t size = self->objective->size;
    double *s = self->step, *r = self->residual, *d = self->direction, *product = self->product;
    memset(s, 0, size * sizeof *s);
    supn_combine(size, s, -1, self->gradient, r);
    supn_secant_apply(&self->secant, r, d);
    const double tolerance = fmin(CG_ABSOLUTE, CG_RELATIVE * norm(size, r));
    double rz = supn_dot(size, r, d), ss = 0, sd = 0, dd = rz, gain = 0;
    for (int i = 0; i < MOST_CG_STEPS; i++) {
        SUPN_TRY(supn_objective_hessian_product(self->objective, parameters, d, product, error));
        const double curvature = supn_dot(size, d, product);
        const double to_edge = (sqrt(sd * sd + dd * (self->radius * self->radius - ss)) - sd) / dd;
        const bool inside = curvature > 0 && rz / curvature < to_edge;
        const double alpha = inside ? rz / curvature : to_edge;
        supn_combine(size, s, alpha, d, s);
        supn_combine(size, r, -alpha, product, r);
        gain += alpha * (rz - alpha * curvature / 2);
        ss += alpha * (2 * sd + alpha * dd);
        if (!inside || norm(size, r) < tolerance)
            break;
        supn_secant_apply(&self->secant, r, product);
        const double next = supn_dot(size, r, product), beta = next / rz;
        supn_combine(size, product, beta, d, d);
        sd = beta * (sd + alpha * dd);
        dd = next + beta * beta * dd;
        rz = next;
    }
    *result = (proposal){gain, sqrt(ss)};
    return SUPN_OK;
}

static supn_status newton(trust_region *self, double *parameters, supn_step *step,
                          supn_error *error) {
    const size_t size = self->objective->size;
    *step = (supn_step){.value = self->value, .converged = true};
    if (!(norm(size, self->gradient) > LEAST_GRADIENT))
        return SUPN_OK;
    proposal model;
    double value, *gradient = self->product;
    SUPN_TRY(propose(self, parameters, &model, error));
    supn_combine(size, parameters, 1, self->step, self->trial);
    SUPN_TRY(supn_objective_gradient(self->objective, self->trial, &value, gradient, error));
    const double ratio = (self->value - value) / model.gain;
    if (!(ratio >= ACCEPT)) {
        self->radius = SHRINKAGE * fmin(model.length, self->radius);
        step->converged = self->radius < LEAST_RADIUS;
        return SUPN_OK;
    }
    if (ratio >= TRUST)
        self->radius *= GROWTH;
    supn_combine(size, gradient, -1, self->gradient, self->gradient);
    supn_secant_add(&self->secant, self->step, self->gradient);
    memcpy(self->gradient, gradient, size * sizeof *gradient);
    memcpy(parameters, self->trial, size * sizeof *parameters);
    self->value = value;
    *step = (supn_step){.value = value, .converged = norm(size, self->step) < LEAST_STEP};
    return SUPN_OK;
}

static supn_status iterate(void *state, double *parameters, supn_step *step, supn_error *error) {
    trust_region *self = state;
    if (self->burnt == BURN_IN)
        return newton(self, parameters, step, error);
    for (int i = 0; i < BURN_IN_RUN; i++, self->burnt++)
        SUPN_TRY(supn_optimizer_adam.iterate(self->adam, parameters, step, error));
    step->preliminary = true;
    return supn_objective_gradient(self->objective, parameters, &self->value, self->gradient,
                                   error);
}

const supn_optimizer supn_optimizer_trust_region = {
    .name = "trust-region", .stride = 1, .create = create, .iterate = iterate, .destroy = destroy};
