/* Gates are added one at a time. A trial gate is a polynomial of low degree whose zero set runs
   through the large residuals around some row. Of several trials, the one is kept that lowers the
   error most once all the outer weights have been fitted anew.

   Those weights are a linear least-squares fit to the features sqrt(w) h_n T_m. The Cholesky factor
   L of their Gram matrix grows by a block with each gate, so that a trial costs one block. */
#include "families/gated_plant.h"

#include "families/predict.h"
#include "kernels/blas.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    TRIALS = 8,           /* trial gates for each one that is kept */
    MOST_GATE_DEGREE = 3, /* the total degree of a trial gate */
    MOST_ROWS = 2000,
    ROWS_PER_FEATURE = 5 /* a longer table is sampled down to the larger of these */
};
/* A trial draws both from these ranges, evenly in their logarithms. The reach is the squared
 * distance within which residuals count, and the sharpness is the RMS value of the gate's argument.
 */
static const double REACH[] = {0.03, 4}, SHARPNESS[] = {1.5, 20};
/* The outer weights stay near their old values, under a ridge of this times the mean square
 * residual. That keeps nearly equal gates from cancelling with huge weights. */
static const double RIDGE = 1e-3, LEAST_RIDGE = 1e-13;

typedef struct planter {
    const supn_shape *shape;
    supn_random *random;
    supn_samples rows;
    size_t terms, capacity, used; /* features: in a block, in all, and factored so far */
    double ridge;
    double *features;                /* [capacity][rows]; owns the other arrays */
    double *basis;                   /* [terms][rows]: T, without the weights */
    double *residual;                /* [outputs][rows]: sqrt(w) (v - f) */
    double *factor;                  /* [capacity][capacity]: L */
    double *step;                    /* [capacity][outputs] */
    double *line, *gate, *best_gate; /* [rows], [terms], [terms] */
    double *near, *whole, *values;   /* [terms][terms] twice, and [4 terms]: for the eigenproblem */
} planter;

static supn_status allocate(planter *self, const supn_samples *samples, supn_error *error) {
    const size_t terms = self->terms, capacity = self->capacity, outputs = samples->outputs;
    const size_t rows = fmin(samples->rows, fmax(MOST_ROWS, ROWS_PER_FEATURE * capacity));
    SUPN_TRY(supn_samples_thin(samples, rows, &self->rows, error));
    self->features = calloc((capacity + terms + outputs + 1) * rows +
                                capacity * (capacity + outputs) + (2 * terms + 6) * terms,
                            sizeof(double));
    if (!self->features)
        return SUPN_FAIL_MEMORY(error);
    self->basis = self->features + capacity * rows;
    self->residual = self->basis + terms * rows;
    self->line = self->residual + outputs * rows;
    self->factor = self->line + rows;
    self->step = self->factor + capacity * capacity;
    self->gate = self->step + capacity * outputs;
    self->best_gate = self->gate + terms;
    self->near = self->best_gate + terms;
    self->whole = self->near + terms * terms;
    self->values = self->whole + terms * terms;
    return SUPN_OK;
}

/* The basis is the values of a polynomial whose coefficients are the identity matrix. */
static supn_status form_basis(const planter *self, supn_error *error) {
    supn_shape identity = *self->shape;
    identity.outputs = self->terms;
    for (size_t m = 0; m < self->terms; m++)
        self->whole[m * (self->terms + 1)] = 1;
    return supn_predict(&supn_trainable_poly, &identity, self->whole, &self->rows, self->basis,
                        self->rows.rows, error);
}

/* Fills the next block of features, for a gate's weights or, if they are NULL, for no gate. */
static void form_features(const planter *self, const double *gate) {
    const size_t rows = self->rows.rows;
    if (gate)
        cblas_dgemv(CblasRowMajor, CblasTrans, self->terms, rows, 1, self->basis, rows, gate, 1, 0,
                    self->line, 1);
    for (size_t k = 0; k < rows; k++)
        self->line[k] = sqrt(self->rows.weights[k]) * (gate ? tanh(self->line[k]) : 1);
    for (size_t m = 0; m < self->terms; m++)
        for (size_t k = 0; k < rows; k++)
            self->features[(self->used + m) * rows + k] = self->line[k] * self->basis[m * rows + k];
}

/* Extends L by the next block of features. False if their Schur complement is not definite. */
static bool factor_features(const planter *self) {
    const size_t rows = self->rows.rows, terms = self->terms, used = self->used,
                 stride = self->capacity;
    double *coupling = self->factor + used * stride, *corner = coupling + used;
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, terms, used + terms, rows, 1,
                self->features + used * rows, rows, self->features, rows, 0, coupling, stride);
    if (used > 0) {
        cblas_dtrsm(CblasRowMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, terms, used, 1,
                    self->factor, stride, coupling, stride);
        cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, terms, used, -1, coupling, stride, 1,
                    corner, stride);
    }
    for (size_t m = 0; m < terms; m++)
        corner[m * (stride + 1)] += self->ridge;
    /* Column-major upper is row-major lower. */
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', terms, corner, stride) == 0;
}

/* step = L^-1 F r, over `count` features from `first` on. */
static void project_residual(const planter *self, size_t first, size_t count) {
    const size_t rows = self->rows.rows, outputs = self->rows.outputs;
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, count, outputs, rows, 1,
                self->features + first * rows, rows, self->residual, rows, 0, self->step, outputs);
    cblas_dtrsm(CblasRowMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, count, outputs, 1,
                self->factor + first * (self->capacity + 1), self->capacity, self->step, outputs);
}

/* Moves the outer weights by the least-squares fit to the residual, and updates that. */
static void fit_outer(const planter *self, double *outer) {
    const size_t rows = self->rows.rows, outputs = self->rows.outputs, used = self->used;
    project_residual(self, 0, used);
    cblas_dtrsm(CblasRowMajor, CblasLeft, CblasLower, CblasTrans, CblasNonUnit, used, outputs, 1,
                self->factor, self->capacity, self->step, outputs);
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, outputs, rows, used, -1, self->step,
                outputs, self->features, rows, 1, self->residual, rows);
    for (size_t q = 0; q < outputs; q++)
        cblas_daxpy(used, 1, self->step + q, outputs, outer + q * self->capacity, 1);
}

static double draw_between(const planter *self, const double range[2]) {
    return exp(supn_random_uniform(self->random, log(range[0]), log(range[1])));
}

/* Draws a row in proportion to its squared residual, and sets self->line to the squared residuals,
   faded with the distance from that row. */
static void weigh_near_misfit(const planter *self) {
    const supn_samples *rows = &self->rows;
    size_t centre = 0;
    double total = 0;
    for (size_t k = 0; k < rows->rows; k++) {
        self->line[k] = pow(cblas_dnrm2(rows->outputs, self->residual + k, rows->rows), 2);
        total += self->line[k];
        if (supn_random_uniform(self->random, 0, total) < self->line[k])
            centre = k;
    }
    const double reach = draw_between(self, REACH);
    for (size_t k = 0; k < rows->rows; k++) {
        double distance = 0;
        for (const double *t = rows->t; t < rows->t + rows->inputs * rows->rows; t += rows->rows)
            distance += (t[k] - t[centre]) * (t[k] - t[centre]);
        self->line[k] *= exp(-distance / reach) / (total + 1e-300);
    }
}

static unsigned total_degree(const supn_index_set *set, size_t m) {
    unsigned degree = 0;
    for (size_t i = 0; i < set->dimension; i++)
        degree += supn_index_set_member(set, m)[i];
    return degree;
}

/* Sets self->gate to the polynomial of that degree which is smallest at the misfit, for its size
 * over all the rows. That is the lowest eigenvector of a pair of Gram matrices. */
static bool draw_gate(const planter *self, unsigned degree) {
    const supn_index_set *set = &self->shape->indices;
    const size_t rows = self->rows.rows;
    weigh_near_misfit(self);
    size_t entries = 0, count = 0;
    for (size_t m = 0; m < self->terms; m++)
        for (size_t j = 0; j < self->terms && total_degree(set, m) <= degree; j++) {
            if (total_degree(set, j) > degree)
                continue;
            const double *a = self->basis + m * rows, *b = self->basis + j * rows;
            double near = 0, whole = j == m ? LEAST_RIDGE : 0;
#pragma omp simd reduction(+ : near, whole)
            for (size_t k = 0; k < (j >= m ? rows : 0); k++) {
                near += a[k] * b[k] * self->line[k];
                whole += a[k] * b[k] * self->rows.weights[k];
            }
            self->near[entries] = near;
            self->whole[entries++] = whole;
            count += j == m;
        }
    if (count < 2 ||
        LAPACKE_dsygv_work(LAPACK_COL_MAJOR, 1, 'V', 'L', count, self->near, count, self->whole,
                           count, self->values, self->values + count, 3 * count) != 0)
        return false;
    const double sharpness = draw_between(self, SHARPNESS);
    for (size_t m = 0, j = 0; m < self->terms; m++)
        self->gate[m] = total_degree(set, m) <= degree ? sharpness * self->near[j++] : 0;
    return true;
}

/* Sets self->best_gate. It stays 0 if no trial lowers the error. */
static void choose_gate(const planter *self) {
    double most = 0;
    memset(self->best_gate, 0, self->terms * sizeof *self->best_gate);
    for (unsigned trial = 0; trial < TRIALS; trial++) {
        if (!draw_gate(self, 1 + trial % MOST_GATE_DEGREE))
            continue;
        form_features(self, self->gate);
        if (!factor_features(self))
            continue;
        project_residual(self, self->used, self->terms);
        const double gain = cblas_dnrm2(self->terms * self->rows.outputs, self->step, 1);
        if (gain > most) {
            most = gain;
            memcpy(self->best_gate, self->gate, self->terms * sizeof *self->gate);
        }
    }
}

static supn_status find_residual(planter *self, const double *parameters, supn_error *error) {
    const supn_samples *rows = &self->rows;
    const size_t values = rows->outputs * rows->rows;
    SUPN_TRY(supn_predict(&supn_trainable_gated, self->shape, parameters, rows, self->residual,
                          rows->rows, error));
    for (size_t k = 0; k < values; k++)
        self->residual[k] = sqrt(rows->weights[k % rows->rows]) * (rows->v[k] - self->residual[k]);
    self->ridge =
        fmax(RIDGE * pow(cblas_dnrm2(values, self->residual, 1), 2) / rows->outputs, LEAST_RIDGE);
    return SUPN_OK;
}

static supn_status plant(planter *self, size_t first, double *parameters, supn_error *error) {
    const size_t width = self->shape->width, terms = self->terms;
    double *outer = parameters + width * terms;
    for (size_t q = 0; q < self->shape->outputs; q++)
        memset(outer + q * self->capacity + (first + 1) * terms, 0,
               (width - first) * terms * sizeof *outer);
    SUPN_TRY(form_basis(self, error));
    SUPN_TRY(find_residual(self, parameters, error));
    for (size_t block = 0; block <= width; block++) {
        double *gate = block ? parameters + (block - 1) * terms : NULL;
        if (block > first) {
            choose_gate(self);
            memcpy(gate, self->best_gate, terms * sizeof *gate);
        }
        form_features(self, gate);
        if (!factor_features(self))
            break; /* the descent takes over from here */
        self->used += terms;
        if (block >= first)
            fit_outer(self, outer);
    }
    return SUPN_OK;
}

supn_status supn_gated_plant(const supn_shape *shape, const supn_samples *samples, size_t first,
                             supn_random *random, double *parameters, supn_error *error) {
    planter self = {.shape = shape,
                    .random = random,
                    .terms = shape->indices.count,
                    .capacity = (shape->width + 1) * shape->indices.count};
    const int previous = supn_blas_threads_lend(1);
    supn_status status = allocate(&self, samples, error);
    if (status == SUPN_OK)
        status = plant(&self, first, parameters, error);
    supn_blas_threads_restore(previous);
    supn_samples_destroy(&self.rows);
    free(self.features);
    return status;
}

/* The last gate takes the place of one drawn at random, and is then planted anew. */
supn_status supn_gated_renew(const supn_shape *shape, const supn_samples *samples,
                             supn_random *random, double *parameters, supn_error *error) {
    const size_t width = shape->width, terms = shape->indices.count,
                 bytes = terms * sizeof *parameters;
    const size_t last = width - 1, drawn = supn_random_next(random) % width;
    memmove(parameters + drawn * terms, parameters + last * terms, bytes);
    for (size_t q = 0; q < shape->outputs; q++) {
        double *switched = parameters + (width + q * (width + 1) + 1) * terms;
        memmove(switched + drawn * terms, switched + last * terms, bytes);
    }
    return supn_gated_plant(shape, samples, last, random, parameters, error);
}
