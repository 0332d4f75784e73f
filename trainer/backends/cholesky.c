/* Threads share the factorisation as tasks on square tiles, each a call of OpenBLAS on one thread.
   OpenBLAS's own threads would spin at every panel, which is ruinous when other programs want the
   cores, and their bits would change if one thread had to do it all. */
#include "backends/cholesky.h"

#include "kernels/blas.h"

#include <omp.h>
#include <string.h>

enum { LEAST_TILE = 64, MOST_TILE = 384, LEAST_TILES = 3, TILES_PER_THREAD = 3 };

static size_t tile_side(const supn_cholesky *self) {
    if (self->threads == 1 || self->size < (size_t)LEAST_TILES * LEAST_TILE)
        return self->size;
    const size_t side = self->size / (TILES_PER_THREAD * self->threads) / 8 * 8;
    return side < LEAST_TILE ? LEAST_TILE : side < MOST_TILE ? side : MOST_TILE;
}

/* How many rows the tile has that starts at row `first`. */
static size_t extent(size_t size, size_t side, size_t first) {
    return size - first < side ? size - first : side;
}

static void load_tile(const supn_cholesky *self, const double *matrix, const double *shift,
                      size_t side, size_t i, size_t j) {
    const size_t size = self->size;
    for (size_t row = i; row < i + extent(size, side, i); row++) {
        const size_t at = row * size + j, count = i == j ? row + 1 - j : side;
        memcpy(self->factor + at, matrix + at, count * sizeof *matrix);
        if (i == j)
            self->factor[row * (size + 1)] += shift[row];
    }
}

/* Takes the finished columns, those before j, out of the tile at row i and column j, and finishes
   it. False if it is on the diagonal and not definite. */
static bool finish_tile(const supn_cholesky *self, size_t side, size_t i, size_t j) {
    const size_t size = self->size, rows = extent(size, side, i);
    double *left = self->factor + i * size, *above = self->factor + j * size, *tile = left + j;
    if (i == j) {
        cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, rows, j, -1, left, size, 1, tile,
                    size);
        /* A row-major lower triangle is a column-major upper one. */
        return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', rows, tile, size) == 0;
    }
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, rows, side, j, -1, left, size, above, size,
                1, tile, size);
    cblas_dtrsm(CblasRowMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, rows, side, 1,
                above + j, size, tile, size);
    return true;
}

/* A tile waits for the one before it in its row, and for the whole row of its column's diagonal
   tile. The first entry of a row of tiles stands for the row. */
bool supn_cholesky_factor(const supn_cholesky *self, const double *matrix, const double *shift,
                          bool alone) {
    const size_t size = self->size, side = tile_side(self);
    _Atomic bool definite = true;
#pragma omp parallel num_threads(alone || side == size ? 1 : self->threads)
#pragma omp single
    {
        omp_set_num_threads(1); /* which the tasks inherit, and OpenBLAS follows */
        for (size_t j = 0; j < size; j += side)
            for (size_t i = j; i < size; i += side) {
#pragma omp task depend(in : self->factor[j * size]) depend(inout : self->factor[i * size])
                if (definite) {
                    load_tile(self, matrix, shift, side, i, j);
                    if (!finish_tile(self, side, i, j))
                        definite = false;
                }
            }
    }
    return definite;
}

void supn_cholesky_solve(const supn_cholesky *self, double *vector) {
    const int size = (int)self->size;
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasNoTrans, CblasNonUnit, size, self->factor, size,
                vector, 1);
    cblas_dtrsv(CblasRowMajor, CblasLower, CblasTrans, CblasNonUnit, size, self->factor, size,
                vector, 1);
}
