/* With P the Kronecker product of the precisions, the expected values minimise f'Pf over the holes,
   which conjugate gradients do without forming P.

   Each input's covariance is learnt from the lines of the grid along it, after these have been
   whitened in the other inputs: the flip-flop iteration of Dutilleul (1999). So the fill follows
   whatever shape the lines share, however sharp. Where there are few lines, the estimate leans on a
   Matern covariance. */
#include "direct/completion.h"

#include "kernels/blas.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LEARNING_ROUNDS = 4,
    ITERATIONS = 150 /* of conjugate gradients, for each fill of the values */
};
static const double MOST_LEARNING_WORK = 6e6; /* multiply-adds in one iteration */
static const double CONVERGED = 1e-20;        /* of the first squared residual */
/* Correlation lengths in t, whose range is 2. */
static const double MARKOV_LENGTH = 2, MATERN_LENGTH = 0.4;
static const double JITTER = 1e-9; /* keeps a covariance definite; a fraction of its diagonal */

/* result = the input's precision, applied along its lines of x[nodes]. */
static void apply_along(const supn_completion *self, size_t input, const double *x,
                        double *result) {
    const size_t count = self->grid->levels[input].count,
                 stride = supn_grid_stride(self->grid, input), nodes = self->grid->nodes;
    const double *p = self->precisions[input];
    if (self->learnt && stride == 1) {
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, nodes / count, count, count, 1, x,
                    count, p, count, 0, result, count);
        return;
    }
    for (size_t first = 0; first < nodes; first += count * stride) {
        if (self->learnt) {
            cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, count, stride, count, 1, p,
                        count, x + first, stride, 0, result + first, stride);
            continue;
        }
        for (size_t k = 0; k < count; k++) {
            const double *own = x + first + k * stride;
            const double *below = k ? own - stride : own,
                         *above = k + 1 < count ? own + stride : own;
            for (size_t j = 0; j < stride; j++)
                result[first + k * stride + j] =
                    p[3 * k] * below[j] + p[3 * k + 1] * own[j] + p[3 * k + 2] * above[j];
        }
    }
}

/* result = P x, but for the input `skipped`. All three arrays are [nodes]. */
static void apply(const supn_completion *self, size_t skipped, const double *x, double *result,
                  double *work) {
    memcpy(result, x, self->grid->nodes * sizeof *x);
    for (size_t i = 0; i < self->grid->inputs; i++)
        if (i != skipped) {
            apply_along(self, i, result, work);
            memcpy(result, work, self->grid->nodes * sizeof *x);
        }
}

/* The preconditioner: 1 over P's diagonal at a hole, and 0 elsewhere. */
static double inverse_diagonal(const supn_completion *self, size_t node) {
    double diagonal = 1;
    for (size_t i = self->grid->inputs, rest = node; i-- > 0;) {
        const size_t count = self->grid->levels[i].count, k = rest % count;
        diagonal *= self->precisions[i][self->learnt ? k * (count + 1) : 3 * k + 1];
        rest /= count;
    }
    return self->grid->occupied[node] ? 0 : 1 / diagonal;
}

supn_status supn_completion_fill(const supn_completion *completion, size_t iterations,
                                 double *values, supn_error *error) {
    const size_t nodes = completion->grid->nodes;
    if (completion->grid->holes == 0)
        return SUPN_OK;
    double *gradient = calloc(5 * nodes, sizeof *gradient);
    if (!gradient)
        return SUPN_FAIL_MEMORY(error);
    double *scaling = gradient + nodes, *direction = scaling + nodes, *product = direction + nodes,
           *work = product + nodes;
    for (size_t n = 0; n < nodes; n++)
        scaling[n] = inverse_diagonal(completion, n);
    apply(completion, SUPN_NOT_FOUND, values, gradient, work);
    double first = 0, last = INFINITY;
    for (size_t iteration = 0; iteration < iterations; iteration++) {
        double size = 0;
        for (size_t n = 0; n < nodes; n++)
            size += scaling[n] * gradient[n] * gradient[n];
        first = iteration ? first : size;
        for (size_t n = 0; n < nodes; n++)
            direction[n] = size / last * direction[n] - scaling[n] * gradient[n];
        apply(completion, SUPN_NOT_FOUND, direction, product, work);
        const double curvature = cblas_ddot(nodes, direction, 1, product, 1);
        if (!(size > CONVERGED * first && curvature > 0))
            break;
        cblas_daxpy(nodes, size / curvature, direction, 1, values, 1);
        cblas_daxpy(nodes, size / curvature, product, 1, gradient, 1);
        last = size;
    }
    free(gradient);
    return SUPN_OK;
}

static double scaled_gap(const supn_levels *levels, const supn_input *input, size_t a, size_t b) {
    return fabs(supn_input_to_unit(input, levels->values[a]) -
                supn_input_to_unit(input, levels->values[b]));
}

/* The precision of an Ornstein-Uhlenbeck process at the levels. */
static void form_markov(const supn_levels *levels, const supn_input *input, double *p) {
    p[1] = 1;
    for (size_t k = 1; k < levels->count; k++) {
        const double gap = scaled_gap(levels, input, k, k - 1) / MARKOV_LENGTH;
        const double correlation = exp(-gap), gain = -1 / expm1(-2 * gap);
        p[3 * k - 2] += gain * correlation * correlation;
        p[3 * k - 1] = p[3 * k] = -gain * correlation;
        p[3 * k + 1] = gain;
    }
}

/* The Matern covariance of smoothness 3/2 at the levels. */
static void form_matern(const supn_levels *levels, const supn_input *input, double *covariance) {
    for (size_t a = 0; a < levels->count; a++)
        for (size_t b = 0; b < levels->count; b++) {
            const double r = scaled_gap(levels, input, a, b) / MATERN_LENGTH;
            covariance[a * levels->count + b] = (1 + r) * exp(-r);
        }
}

/* Inverts a covariance, scaled to a mean diagonal of 1. If that fails, the result is the identity.
 */
static void invert(size_t count, double *matrix) {
    double trace = 0;
    for (size_t k = 0; k < count; k++)
        trace += matrix[k * (count + 1)];
    for (size_t k = 0; k < count * count; k++)
        matrix[k] = matrix[k] * count / trace + (k % (count + 1) ? 0 : JITTER);
    /* Column-major upper is row-major lower. */
    const bool inverted = trace > 0 &&
                          LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', count, matrix, count) == 0 &&
                          LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'U', count, matrix, count) == 0;
    for (size_t a = 0; a < count; a++)
        for (size_t b = 0; b <= a; b++)
            matrix[b * count + a] = matrix[a * count + b] =
                inverted ? matrix[a * count + b] : a == b;
}

/* One input's step of the flip-flop. `work` has room for 2 nodes + 2 levels^2. */
static void learn_input(const supn_completion *self, size_t input, const supn_input *variable,
                        const double *values, double *work) {
    const supn_levels *levels = &self->grid->levels[input];
    const size_t count = levels->count, stride = supn_grid_stride(self->grid, input),
                 nodes = self->grid->nodes;
    double *whitened = work, *matern = work + 2 * nodes, *inverse = matern + count * count,
           *covariance = self->precisions[input];
    apply(self, input, values, whitened, work + nodes);
    memset(covariance, 0, count * count * sizeof *covariance);
    for (size_t first = 0; first < nodes; first += count * stride)
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, count, count, stride, 1,
                    values + first, stride, whitened + first, stride, 1, covariance, count);

    /* The Matern covariance, at its most likely size, counts as one line for each level. */
    form_matern(levels, variable, matern);
    memcpy(inverse, matern, count * count * sizeof *matern);
    invert(count, inverse);
    const double lines = (double)nodes / count,
                 size = cblas_ddot(count * count, inverse, 1, covariance, 1) / lines;
    cblas_daxpy(count * count, size, matern, 1, covariance, 1);
    invert(count, covariance);
}

static double dense_work(const supn_grid *grid) {
    double levels = 0;
    for (size_t i = 0; i < grid->inputs; i++)
        levels += grid->levels[i].count;
    return levels * grid->nodes;
}

static supn_status learn_covariances(supn_completion *self, const supn_input *inputs,
                                     double *values, supn_error *error) {
    const supn_grid *grid = self->grid;
    size_t most = 0;
    for (size_t i = 0; i < grid->inputs; i++) {
        const size_t count = grid->levels[i].count;
        most = count > most ? count : most;
        free(self->precisions[i]);
        self->precisions[i] = calloc(count * count, sizeof(double));
        if (!self->precisions[i])
            return SUPN_FAIL_MEMORY(error);
        form_matern(&grid->levels[i], &inputs[i], self->precisions[i]);
        invert(count, self->precisions[i]);
    }
    self->learnt = true;
    double *work = calloc(2 * (grid->nodes + most * most), sizeof *work);
    supn_status status = work ? SUPN_OK : SUPN_FAIL_MEMORY(error);
    for (size_t round = 0; round < LEARNING_ROUNDS && status == SUPN_OK; round++) {
        for (size_t i = 0; i < grid->inputs; i++)
            learn_input(self, i, &inputs[i], values, work);
        status = supn_completion_fill(self, ITERATIONS, values, error);
    }
    free(work);
    return status;
}

supn_status supn_completion_create(const supn_grid *grid, const supn_input *inputs, bool learn,
                                   double *values, supn_completion *completion, supn_error *error) {
    *completion = (supn_completion){.grid = grid};
    if (grid->holes == 0)
        return SUPN_OK;
    for (size_t i = 0; i < grid->inputs; i++) {
        completion->precisions[i] = calloc(3 * grid->levels[i].count, sizeof(double));
        if (!completion->precisions[i])
            return SUPN_FAIL_MEMORY(error);
        form_markov(&grid->levels[i], &inputs[i], completion->precisions[i]);
    }
    SUPN_TRY(supn_completion_fill(completion, ITERATIONS, values, error));
    return learn && dense_work(grid) <= MOST_LEARNING_WORK
               ? learn_covariances(completion, inputs, values, error)
               : SUPN_OK;
}

double supn_completion_work(const supn_completion *completion) {
    const supn_grid *grid = completion->grid;
    const double sweeps = 10.0 * (grid->inputs + 2) * grid->nodes; /* which memory limits */
    return grid->holes == 0 ? 0 : sweeps + (completion->learnt ? dense_work(grid) : 0);
}

void supn_completion_destroy(supn_completion *completion) {
    for (size_t i = 0; i < SUPN_SPLINE_MAX_INPUTS; i++)
        free(completion->precisions[i]);
    *completion = (supn_completion){0};
}
