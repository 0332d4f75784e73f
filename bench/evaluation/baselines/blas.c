/* The libraries' way: one dgemm for a block of points, then SLEEF's 3.5-ULP tanh. */
#define BLOCK 128
#include "lanes.h"
#include "network.h"

#include <cblas.h>
#include <sleef.h>

#if LANES == 8
#define TANH Sleef_tanhd8_u35avx512f
#elif LANES == 4
#define TANH Sleef_tanhd4_u35avx2
#else
#define TANH Sleef_tanhd2_u35
#endif

void model_eval_batch(size_t count, const double *restrict x, double *restrict y) {
    _Alignas(64) double basis[TERMS][BLOCK], z[WIDTH][BLOCK];
    for (size_t first = 0; first < count; first += BLOCK) {
        block_basis(x + first * INPUTS, basis);
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, WIDTH, BLOCK, TERMS, 1, inner, TERMS,
                    basis[0], BLOCK, 0, z[0], BLOCK);
        for (size_t p = 0; p < BLOCK; p += LANES) {
            lanes sum = {0};
            for (size_t n = 0; n < WIDTH; n++)
                sum += outer[n] * TANH(*(const lanes *)&z[n][p]);
            *(lanes *)&y[first + p] = sum;
        }
    }
}
