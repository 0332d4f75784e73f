/* Blocks of the rows sqrt(W) [T v] are folded into one triangle [R z], and then R c = z is solved.
   So the work space does not grow with the table, and the condition number is not squared. A block
   array is a column-major matrix of SUPN_BLOCK rows, as LAPACK wants it. */
#include "direct/polynomial.h"
#include "kernels/basis.h"
#include "kernels/blas.h"
#include "kernels/block.h"
#include "machine.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    PANEL = 16,          /* reflectors applied at once */
    MIN_THREADED = 2048, /* columns that repay OpenBLAS's threads */
};

/* Combinations of the basis that are this small on the rows, against the largest, are left out. */
static const double RANK_TOLERANCE = 1e-13;

typedef struct solver {
    const supn_samples *samples;
    size_t terms, columns; /* columns = terms + outputs */
    supn_basis basis;
    double *triangle;          /* [columns][columns], column-major; owns the next five */
    double *block, *t, *table; /* block arrays [columns], [inputs], [ladder_lines] */
    double *reflectors, *work; /* [columns][PANEL] */
    lapack_int *pivots;        /* [terms] */
} solver;

static supn_status create(const supn_shape *shape, solver *self, supn_error *error) {
    const size_t columns = self->columns;
    const double memory = supn_machine_memory();
    const double needed = (double)columns * columns * sizeof(double);
    if (needed > SUPN_MACHINE_USABLE * memory)
        return SUPN_FAIL(error, SUPN_ERROR_MEMORY,
                         "least squares with %zu terms needs %.0f GB, and this machine has %.0f; "
                         "lower the degree",
                         self->terms, needed / 1e9, memory / 1e9);
    SUPN_TRY(supn_basis_create(&shape->indices, &self->basis, error));
    const size_t lines = columns + shape->inputs + self->basis.ladder_lines;
    self->triangle =
        calloc(columns * (columns + PANEL + PANEL) + lines * SUPN_BLOCK, sizeof(double));
    self->pivots = calloc(self->terms, sizeof *self->pivots);
    if (!self->triangle || !self->pivots)
        return SUPN_FAIL_MEMORY(error);
    self->block = self->triangle + columns * columns;
    self->t = self->block + columns * SUPN_BLOCK;
    self->table = self->t + shape->inputs * SUPN_BLOCK;
    self->reflectors = self->block + lines * SUPN_BLOCK;
    self->work = self->reflectors + columns * PANEL;
    return SUPN_OK;
}

static void fold_block(const solver *self, size_t first) {
    const supn_samples *samples = self->samples;
    const size_t rows = samples->rows, columns = self->columns;
    const size_t count = supn_block_rows(rows, first);
    const size_t panel = columns < PANEL ? columns : PANEL;
    double root[SUPN_BLOCK] = {0};
    for (size_t k = 0; k < count; k++)
        root[k] = sqrt(samples->weights[first + k]);
    supn_block_load(samples->inputs, samples->t + first, rows, count, self->t);
    supn_block_load(samples->outputs, samples->v + first, rows, count,
                    self->block + self->terms * SUPN_BLOCK);
    supn_basis_tabulate(&supn_engine_cpu, &self->basis, self->t, self->table);
    supn_basis_form(&supn_engine_cpu, &self->basis, self->table, 0, self->terms, self->block);
    supn_engine_scale(&supn_engine_cpu, columns, root, self->block, self->block);
    LAPACKE_dtpqrt_work(LAPACK_COL_MAJOR, count, columns, 0, panel, self->triangle, columns,
                        self->block, SUPN_BLOCK, self->reflectors, panel, self->work);
}

static supn_status solve(const solver *self, double *coefficients, supn_error *error) {
    const size_t terms = self->terms, columns = self->columns, outputs = columns - terms;
    for (size_t first = 0; first < self->samples->rows; first += SUPN_BLOCK)
        fold_block(self, first);
    for (size_t q = 0; q < outputs; q++)
        memcpy(coefficients + q * terms, self->triangle + (terms + q) * columns,
               terms * sizeof *coefficients);
    /* The block is free by now, and longer than the work space that this asks for. */
    lapack_int rank;
    if (LAPACKE_dgelsy_work(LAPACK_COL_MAJOR, terms, terms, outputs, self->triangle, columns,
                            coefficients, terms, self->pivots, RANK_TOLERANCE, &rank, self->block,
                            columns * SUPN_BLOCK) != 0)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "LAPACK refused a system of %zu terms", terms);
    return SUPN_OK;
}

supn_status supn_polynomial_least_squares(const supn_shape *shape, const supn_samples *samples,
                                          size_t threads, double *coefficients, supn_error *error) {
    const size_t terms = shape->indices.count;
    solver self = {.samples = samples, .terms = terms, .columns = terms + shape->outputs};
    const int previous = supn_blas_threads_lend(self.columns < MIN_THREADED ? 1 : (int)threads);
    supn_status status = create(shape, &self, error);
    if (status == SUPN_OK)
        status = solve(&self, coefficients, error);
    supn_blas_threads_restore(previous);
    supn_basis_destroy(&self.basis);
    free(self.triangle);
    free(self.pivots);
    return status;
}
