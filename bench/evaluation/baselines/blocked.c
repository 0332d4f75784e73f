/* Blocks of points for the compiler to vectorise. Under -Ofast, tanh becomes libmvec's. */
#define BLOCK 32
#include "lanes.h"
#include "network.h"

#include <math.h>

#ifdef TILED
/* The compiler's own loop waits on one load for each FMA; a tile in registers shares the loads. */
enum { NEURONS = 3, VECTORS = 4 };
_Static_assert(WIDTH % NEURONS == 0, "the width is a whole number of tiles");

static void multiply(double (*basis)[BLOCK], double (*z)[BLOCK]) {
    for (size_t n = 0; n < WIDTH; n += NEURONS)
        for (size_t p = 0; p < BLOCK; p += VECTORS * LANES) {
            lanes sum[NEURONS][VECTORS] = {0};
            for (size_t m = 0; m < TERMS; m++)
                for (size_t j = 0; j < NEURONS; j++)
                    for (size_t v = 0; v < VECTORS; v++)
                        sum[j][v] += inner[(n + j) * TERMS + m] * ((lanes *)&basis[m][p])[v];
            for (size_t j = 0; j < NEURONS; j++)
                for (size_t v = 0; v < VECTORS; v++)
                    ((lanes *)&z[n + j][p])[v] = sum[j][v];
        }
}
#else
static void multiply(double (*basis)[BLOCK], double (*z)[BLOCK]) {
    for (size_t n = 0; n < WIDTH; n++) {
        double sum[BLOCK] = {0};
        for (size_t m = 0; m < TERMS; m++)
            for (size_t p = 0; p < BLOCK; p++)
                sum[p] += inner[n * TERMS + m] * basis[m][p];
        for (size_t p = 0; p < BLOCK; p++)
            z[n][p] = sum[p];
    }
}
#endif

void model_eval_batch(size_t count, const double *restrict x, double *restrict y) {
    _Alignas(64) double basis[TERMS][BLOCK], z[WIDTH][BLOCK];
    for (size_t first = 0; first < count; first += BLOCK) {
        block_basis(x + first * INPUTS, basis);
        multiply(basis, z);
        double sum[BLOCK] = {0};
        for (size_t n = 0; n < WIDTH; n++)
            for (size_t p = 0; p < BLOCK; p++)
                sum[p] += outer[n] * tanh(z[n][p]);
        for (size_t p = 0; p < BLOCK; p++)
            y[first + p] = sum[p];
    }
}
