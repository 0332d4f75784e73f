#include "families/supn_renew.h"

#include "kernels/basis.h"
#include "kernels/blas.h"
#include "kernels/block.h"

#include <float.h>
#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

/* Between the two rows that it separates, a new neuron's argument rises by an amount that is drawn
   log-uniformly from this range. */
static const double LEAST_RISE = 0.1, MOST_RISE = 4;
/* Keeps the Gram matrix definite when neurons coincide. Its entries are at most 1. */
static const double RIDGE = 1e-12;

typedef struct renewal {
    const supn_shape *shape;
    const supn_samples *samples;
    supn_random *random;
    size_t count, terms; /* the neurons with the new one, which comes last */
    supn_basis basis;
    double *a;        /* [count][terms]; owns the rest */
    double *gram;     /* [count][count] = H'WH, then its inverse */
    double *c;        /* [outputs][count] = H'Wv, then the least-squares weights */
    double *residual; /* [outputs][rows] */
    double *t, *ladder, *polynomials, *h, *spare, *v; /* block arrays */
} renewal;

static supn_status allocate(renewal *self, supn_error *error) {
    const size_t count = self->count, outputs = self->shape->outputs;
    SUPN_TRY(supn_basis_create(&self->shape->indices, &self->basis, error));
    const size_t lines =
        self->shape->inputs + self->basis.ladder_lines + self->terms + 2 * count + outputs;
    self->a = calloc(count * (self->terms + count + outputs) + outputs * self->samples->rows +
                         lines * SUPN_BLOCK,
                     sizeof *self->a);
    if (!self->a)
        return SUPN_FAIL_MEMORY(error);
    self->gram = self->a + count * self->terms;
    self->c = self->gram + count * count;
    self->residual = self->c + outputs * count;
    self->t = self->residual + outputs * self->samples->rows;
    self->ladder = self->t + self->shape->inputs * SUPN_BLOCK;
    self->polynomials = self->ladder + self->basis.ladder_lines * SUPN_BLOCK;
    self->h = self->polynomials + self->terms * SUPN_BLOCK;
    self->spare = self->h + count * SUPN_BLOCK;
    self->v = self->spare + count * SUPN_BLOCK;
    return SUPN_OK;
}

/* Fills h and v for the block of rows from `first` on, and gives how many rows it has. */
static size_t activate(const renewal *self, size_t first) {
    const supn_samples *samples = self->samples;
    const size_t rows = samples->rows, run = supn_block_rows(rows, first);
    supn_block_load(samples->inputs, samples->t + first, rows, run, self->t);
    supn_block_load(samples->outputs, samples->v + first, rows, run, self->v);
    supn_basis_tabulate(&supn_engine_cpu, &self->basis, self->t, self->ladder);
    supn_basis_form(&supn_engine_cpu, &self->basis, self->ladder, 0, self->terms,
                    self->polynomials);
    supn_block_apply(self->count, self->terms, self->a, self->polynomials, 0, self->h);
    supn_engine_tanh(&supn_engine_cpu, self->count, self->h, self->spare);
    return run;
}

static void find_residual(const renewal *self, const double *c) {
    const size_t rows = self->samples->rows, outputs = self->shape->outputs;
    for (size_t first = 0; first < rows; first += SUPN_BLOCK) {
        const size_t run = activate(self, first);
        supn_block_apply(outputs, self->shape->width, c, self->h, -1, self->v);
        for (size_t q = 0; q < outputs; q++)
            memcpy(self->residual + q * rows + first, self->v + q * SUPN_BLOCK,
                   run * sizeof *self->v);
    }
}

/* The squared distance of rows j and k, in an array [columns][rows]. */
static double separation(const double *array, size_t columns, size_t rows, size_t j, size_t k) {
    double sum = 0;
    for (size_t i = 0; i < columns; i++, array += rows)
        sum += (array[j] - array[k]) * (array[j] - array[k]);
    return sum;
}

/* Draws a row, with a probability in proportion to its contribution to the loss. */
static size_t draw_row(const renewal *self) {
    const size_t rows = self->samples->rows;
    size_t drawn = 0;
    double total = 0;
    for (size_t i = 0; i < self->shape->outputs * rows; i++) {
        const double contribution =
            self->samples->weights[i % rows] * self->residual[i] * self->residual[i];
        total += contribution;
        if (supn_random_uniform(self->random, 0, total) < contribution)
            drawn = i % rows;
    }
    return drawn;
}

/* The row towards which the residual is steepest from row k; k itself if it is flat. */
static size_t steepest_from(const renewal *self, size_t k) {
    const supn_samples *samples = self->samples;
    size_t found = k;
    double steepest = 0;
    for (size_t j = 0; j < samples->rows; j++) {
        const double run = separation(samples->t, samples->inputs, samples->rows, j, k);
        const double rise = separation(self->residual, samples->outputs, samples->rows, j, k);
        if (run > DBL_EPSILON && rise > steepest * run) {
            steepest = rise / run;
            found = j;
        }
    }
    return found;
}

/* Makes the new neuron a step across the plane midway between two rows, as far as the index set has
   the linear terms for it. */
static void plant(const renewal *self, size_t j, size_t k) {
    const supn_samples *samples = self->samples;
    const double rise = exp(supn_random_uniform(self->random, log(LEAST_RISE), log(MOST_RISE)));
    const double gain = rise / separation(samples->t, samples->inputs, samples->rows, j, k);
    double *a = self->a + self->shape->width * self->terms, constant = 0;
    supn_degree index[SUPN_MAX_INPUTS] = {0};
    for (size_t i = 0; i < samples->inputs; i++) {
        const double *t = samples->t + i * samples->rows;
        index[i] = 1;
        const size_t m = supn_index_set_find(&self->shape->indices, index);
        index[i] = 0;
        if (m != SUPN_NOT_FOUND) {
            a[m] = gain * (t[j] - t[k]);
            constant -= a[m] * (t[j] + t[k]) / 2;
        }
    }
    a[supn_index_set_find(&self->shape->indices, index)] = constant; /* a lower set has it */
}

/* Least squares for the outer weights of all the neurons. False if it fails. */
static bool regress(const renewal *self) {
    const size_t count = self->count, outputs = self->shape->outputs, rows = self->samples->rows;
    for (size_t first = 0; first < rows; first += SUPN_BLOCK) {
        double weights[SUPN_BLOCK];
        supn_block_load(1, self->samples->weights + first, rows, activate(self, first), weights);
        supn_engine_scale(&supn_engine_cpu, count, weights, self->h, self->spare);
        supn_block_correlate(count, count, self->spare, self->h, self->gram, count);
        supn_block_correlate(outputs, count, self->v, self->spare, self->c, count);
    }
    for (size_t n = 0; n < count; n++)
        self->gram[n * (count + 1)] += RIDGE;
    /* Column-major upper is row-major lower. */
    return LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'U', count, outputs, self->gram, count, self->c,
                              count) == 0 &&
           LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'U', count, self->gram, count) == 0;
}

/* Chooses the neuron to remove. With G the Gram matrix, losing neuron n raises the squared error by
   |c_n|^2 / (G^-1)_nn once the others have made up for it. The choice is partly random, so that a
   failed renewal is not repeated. */
static size_t least_useful(const renewal *self) {
    size_t found = 0;
    double least = INFINITY;
    for (size_t n = 0; n < self->shape->width; n++) {
        double use = 0;
        for (size_t q = 0; q < self->shape->outputs; q++)
            use += self->c[q * self->count + n] * self->c[q * self->count + n];
        use *= pow(supn_random_uniform(self->random, 0, 1), 2) / self->gram[n * (self->count + 1)];
        if (use < least) {
            least = use;
            found = n;
        }
    }
    return found;
}

/* Puts the new neuron in the place of `old`, with the least-squares weights of those that stay. */
static void replace(const renewal *self, size_t old, double *parameters) {
    const size_t count = self->count, width = self->shape->width, terms = self->terms;
    memcpy(parameters + old * terms, self->a + width * terms, terms * sizeof *parameters);
    for (size_t q = 0; q < self->shape->outputs; q++) {
        const double *c = self->c + q * count, lost = c[old] / self->gram[old * (count + 1)];
        for (size_t slot = 0; slot < width; slot++) {
            const size_t n = slot == old ? width : slot;
            parameters[(terms + q) * width + slot] =
                c[n] - lost * self->gram[n > old ? n * count + old : old * count + n];
        }
    }
}

static void renew(const renewal *self, double *parameters) {
    const size_t inner = self->shape->width * self->terms;
    memcpy(self->a, parameters, inner * sizeof *parameters);
    find_residual(self, parameters + inner);
    /* The drawn row may be only near a jump. Following the steepest residual twice reaches a pair
       of rows across it. */
    const size_t k = steepest_from(self, draw_row(self)), j = steepest_from(self, k);
    if (j == k)
        return;
    plant(self, j, k);
    if (regress(self))
        replace(self, least_useful(self), parameters);
}

supn_status supn_renew_neuron(const supn_shape *shape, const supn_samples *samples,
                              supn_random *random, double *parameters, supn_error *error) {
    renewal self = {.shape = shape,
                    .samples = samples,
                    .random = random,
                    .count = shape->width + 1,
                    .terms = shape->indices.count};
    const supn_status status = allocate(&self, error);
    if (status == SUPN_OK) {
        const int previous = omp_get_max_threads(); /* which OpenBLAS follows */
        omp_set_num_threads(1);
        renew(&self, parameters);
        omp_set_num_threads(previous);
    }
    free(self.a);
    supn_basis_destroy(&self.basis);
    return status;
}
