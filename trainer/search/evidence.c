/* With A = J'WJ + diag(ridge), the data determine gamma_g = sum over a group g of
   (1 - ridge_p (A^-1)_pp) of its parameters. The evidence is stationary where

       variance_g = |p_g|^2 / gamma_g,    noise = mean square residual n / (n - sum gamma),

   for n values, and then ridge_g = noise / (rows variance_g). The diagonal of A^-1 is estimated
   from solves with random signs, so the matrix stays behind the back end. */
#include "search/evidence.h"

#include "optimizers/optimizer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { UPDATE_EVERY = 5, PROBES = 6 };
/* Each variance is drawn towards that of all terms by this many imaginary parameters, and a ridge
   moves by at most this factor in an update. */
static const double POOLING = 1, MOST_CHANGE = 4, LEAST_RIDGE = 1e-22;
/* Left alone, the evidence favours huge outer weights that cancel at the rows and not between them.
   So together they are expected to be no larger than the outputs, whose variance is 1. */
static const double MOST_OUTER_VARIANCE = 2, MOST_INNER_VARIANCE = 8;

typedef struct learner {
    const supn_descent *descent;
    supn_candidate *candidate;
    supn_samples thinned, view;
    supn_objective objective;
    void *optimizer;
    supn_random random;
    double *signs, *solved;  /* [P] */
    double *gamma, *squares; /* [terms + 1] */
} learner;

static size_t group_of(const supn_shape *shape, size_t p) {
    const size_t terms = shape->indices.count;
    return terms > 0 && p < shape->width * terms ? p % terms : terms;
}

static supn_status count_determined(learner *self, bool *known, supn_error *error) {
    const supn_objective *objective = &self->objective;
    const supn_shape *shape = &self->candidate->shape;
    const double rounding = 1e-14; /* of J'WJ, whose diagonal is about 1 */
    SUPN_TRY(supn_objective_factor(objective, rounding, NULL, known, error));
    if (!*known)
        SUPN_TRY(supn_objective_factor(objective, 1e3 * rounding, NULL, known, error));
    memset(self->gamma, 0, (shape->indices.count + 1) * sizeof *self->gamma);
    for (int probe = 0; probe < PROBES && *known; probe++) {
        for (size_t p = 0; p < objective->size; p++)
            self->solved[p] = self->signs[p] =
                (supn_random_next(&self->random) & 1 ? 1 : -1) * sqrt(objective->shifted[p]);
        SUPN_TRY(objective->backend->solve(objective->state, self->solved, error));
        for (size_t p = 0; p < objective->size; p++)
            self->gamma[group_of(shape, p)] += (1 - self->signs[p] * self->solved[p]) / PROBES;
    }
    return SUPN_OK;
}

static supn_status update_ridge(learner *self, double mean_square, supn_error *error) {
    const supn_candidate *candidate = self->candidate;
    const size_t terms = candidate->shape.indices.count, size = self->objective.size;
    bool known;
    SUPN_TRY(count_determined(self, &known, error));
    if (!known)
        return SUPN_OK;
    memset(self->squares, 0, (terms + 1) * sizeof *self->squares);
    for (size_t p = 0; p < size; p++)
        self->squares[group_of(&candidate->shape, p)] += pow(candidate->parameters[p], 2);
    double determined = 0, inner = 0;
    for (size_t g = 0; g <= terms; g++) {
        self->gamma[g] = fmax(self->gamma[g], 0.1);
        determined += self->gamma[g];
        inner += g < terms ? self->squares[g] : 0;
    }
    const double values = (double)self->view.rows * self->view.outputs;
    const double noise = mean_square / fmax(1 - determined / values, 0.05);
    const double pooled = inner / (determined - self->gamma[terms]);
    for (size_t p = 0; p < size; p++) {
        const size_t g = group_of(&candidate->shape, p);
        const double variance =
            fmin((self->squares[g] + POOLING * pooled) / (self->gamma[g] + POOLING),
                 g == terms ? MOST_OUTER_VARIANCE / candidate->shape.width : MOST_INNER_VARIANCE);
        double *ridge = &self->objective.ridge[p];
        const double wanted = fmax(noise / (self->view.rows * variance), LEAST_RIDGE);
        *ridge = fmin(fmax(wanted, *ridge / (MOST_CHANGE * MOST_CHANGE)), *ridge * MOST_CHANGE);
    }
    return SUPN_OK;
}

static supn_status learn(learner *self, supn_error *error) {
    const supn_descent *descent = self->descent;
    supn_candidate *candidate = self->candidate;
    const size_t size = supn_candidate_size(candidate), groups = candidate->shape.indices.count + 1;
    const bool thin = descent->rows < descent->samples->rows;
    if (thin)
        SUPN_TRY(supn_samples_thin(descent->samples, descent->rows, &self->thinned, error));
    self->view = supn_candidate_view(candidate, thin ? &self->thinned : descent->samples);
    const supn_problem problem = {candidate->trainable, &candidate->shape, &self->view,
                                  .ridge = candidate->ridge, .ranks = descent->budget->ranks};
    SUPN_TRY(supn_objective_create(&problem, descent->backend, descent->threads, true,
                                   &self->objective, error));
    SUPN_TRY(supn_optimizer_lm_cautious.create(&self->objective, &self->optimizer, error));
    self->signs = calloc(2 * (size + groups), sizeof *self->signs);
    if (!self->signs)
        return SUPN_FAIL_MEMORY(error);
    self->solved = self->signs + size;
    self->gamma = self->solved + size;
    self->squares = self->gamma + groups;

    supn_step step = {0};
    for (size_t done = 1; done <= descent->iterations && !step.converged &&
                          !supn_budget_over(descent->budget, descent->reporter);
         done++) {
        SUPN_TRY(supn_optimizer_lm_cautious.iterate(self->optimizer, candidate->parameters, &step,
                                                    error));
        const double loss =
            step.value - supn_objective_penalty(&self->objective, candidate->parameters);
        candidate->training = sqrt(fmax(2 * loss, 0) / self->view.outputs);
        if (done % UPDATE_EVERY == 0 && done < descent->iterations && !descent->keep_prior)
            SUPN_TRY(update_ridge(self, pow(candidate->training, 2), error));
    }
    memcpy(candidate->ridge, self->objective.ridge, size * sizeof *candidate->ridge);
    return SUPN_OK;
}

supn_status supn_evidence_descend(const supn_descent *descent, supn_candidate *candidate,
                                  supn_error *error) {
    learner self = {.descent = descent, .candidate = candidate};
    const supn_status status = learn(&self, error);
    if (self.optimizer)
        supn_optimizer_lm_cautious.destroy(self.optimizer);
    supn_objective_destroy(&self.objective);
    supn_samples_destroy(&self.thinned);
    free(self.signs);
    return status;
}
